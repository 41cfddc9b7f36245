// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the chains that, with the colour's contours, hold all contours of a partition.
#pragma once

#include "format/regions/contours/cracks.h"

namespace segdepth::methods {

// In the order that ChainSyntax wants. Every crack of a chain is one of `wanted`.
Contours trace_chains(const CrackMap& wanted, const CrackMap& colour);

}  // namespace segdepth::methods
