// SPDX-License-Identifier: LGPL-2.1-or-later
// A map of N classes as N - 1 binary masks, each pixel coded in the context of ten neighbours as in JBIG
// (format 11.11).
#pragma once

#include <cstdint>

#include "base/plane.h"

namespace segdepth::methods {

// A reader's `map` has its size, and is filled.
template <class Coder>
void code_masks(Coder& coder, int classes, Plane<std::uint8_t>& map);

}  // namespace segdepth::methods
