// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses what a slice adds to the value table.
#pragma once

#include "encoder/samples/tolerance.h"
#include "format/samples/value_table.h"

namespace segdepth::samples {

// Afterwards every valid sample is within the tolerance of the table's nearest entry, and the table is not empty.
TableChange choose_table_change(DepthView source, const SampleContext& context, const Tolerance& tolerance,
                                const ValueTable& table, bool restart);

}  // namespace segdepth::samples
