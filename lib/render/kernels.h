// The renderer's loops over one row.
#pragma once

#include <cstdint>

#include "common/plane.h"

namespace segdepth {

// Samples to floats, and `invalid` to kNoDepth. Tells whether there was any such.
bool widen_samples(const Sample* samples, int count, int invalid, float* values);

// The first position from `x` on that holds kNoDepth, or `end`.
int next_hole(const float* row, int x, int end);

}  // namespace segdepth
