// SPDX-License-Identifier: LGPL-2.1-or-later
// Where a pursuit should look: what a round window would gain on every cell of a level.
#pragma once

#include "format/atoms/atom.h"

namespace segdepth {

// The middle size of window, taken as separable: its height one and two cells from the centre.
inline constexpr float kSeedNear = 0.6F;
inline constexpr float kSeedFar = 0.08F;

struct SeedKernels {
    // In squared error, from the cells' sums of channel * residual and of channel^2. Gives the largest gain.
    float (*measure_gains)(const Field& products, const Field& energies, Field& gains);
    // Reads whole groups of eight.
    bool (*any_above)(const float* values, int count, float limit);
};

const SeedKernels& seed_kernels();
extern const SeedKernels kPlainSeedKernels;

}  // namespace segdepth
