// SPDX-License-Identifier: LGPL-2.1-or-later
// What each network knows at a key picture (format 7.13), in the order of Network::weights().
#pragma once

#include <cstdint>
#include <span>

namespace segdepth::samples {

struct TrainedWeights {
    std::span<const std::int16_t> small_raster;
    std::span<const std::int16_t> large_raster;
    std::span<const std::int16_t> small_pyramid;
    std::span<const std::int16_t> large_pyramid;
};

// The set that a version of the format uses.
const TrainedWeights& trained_weights(int version);

}  // namespace segdepth::samples
