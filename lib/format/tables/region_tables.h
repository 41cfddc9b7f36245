// SPDX-License-Identifier: LGPL-2.1-or-later
// The trained tables that start the region coder off. A stream's version selects them (docs/training.md).
#pragma once

#include <cstdint>
#include <span>

namespace segdepth {

struct RegionTables {
    // The contour network's weights for base layers and for guided layers, as contour_kernels.h lays them out.
    std::span<const std::int16_t> plain_network;
    std::span<const std::int16_t> guided_network;
    // For each adaptive model: the probability of a one in 1/256, then the observations that this is worth. Zeros leave
    // a model untrained.
    std::span<const std::uint8_t> priors;
};

// For a version that this library reads.
const RegionTables& region_tables(int version);

}  // namespace segdepth
