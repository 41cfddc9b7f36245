// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses what a slice adds to the value table.
#pragma once

#include "encoder/samples/tolerance.h"
#include "format/samples/value_table.h"
#include "format/samples/wavefront/wavefront_coder.h"

namespace segdepth::samples {

// The values that occur, sorted and without the invalid one.
ValueTable used_values(DepthView source, const SampleContext& context);

// `values` are the used ones. Afterwards every valid sample is within the tolerance of the table's nearest entry, and
// the table is not empty.
TableChange choose_table_change(DepthView source, ValueTable values, const SampleContext& context,
                                const Tolerance& tolerance, const ValueTable& table, bool restart);

// The ranks within the bound of each of `values`.
RankRanges allowed_ranks(const ValueTable& values, const ValueTable& table, int bound, int invalid);

}  // namespace segdepth::samples
