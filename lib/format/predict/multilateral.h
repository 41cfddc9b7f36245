// SPDX-License-Identifier: LGPL-2.1-or-later
// The multilateral filter of the LAR quadtree method (format 10.8): a mean of nearby depth samples, each weighted by
// exp(-distance / 2 sigma) in space, in depth and in luma. Bit-exact, so a decoder may use it.
#pragma once

#include <cstdint>

#include "base/plane.h"
#include "base/thread_pool.h"

namespace segdepth {

inline constexpr int kMaxRefineRadius = 16;

// The sigmas are the paper's, for 8-bit depth. Each must be positive.
struct MultilateralSettings {
    int radius = 3;  // 0..kMaxRefineRadius
    double sigma_space = 4;
    double sigma_depth = 10;
    double sigma_luma = 3;
    int invalid = -1;  // such samples stay, have no weight, and are never produced
};

// All planes have one size, and `out` is not `depth`. Samples where a non-empty `mask` is 0 are copied.
void multilateral_filter(DepthView depth, View<const std::uint8_t> luma, View<const std::uint8_t> mask,
                         const MultilateralSettings& settings, View<Sample> out, ThreadPool& pool);

}  // namespace segdepth
