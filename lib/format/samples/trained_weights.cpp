// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/trained_weights.h"

#include <array>

#include "format/samples/network_coder.h"
#include "format/samples/pyramid_models.h"

namespace segdepth::exact {

std::span<const std::int16_t> small_raster_weights() {
    static constexpr std::array<std::int16_t, kSmallRasterShape.weight_count()> kWeights = {
#include "format/tables/v1/small_raster.inc"
    };
    return kWeights;
}

std::span<const std::int16_t> small_pyramid_weights() {
    static constexpr std::array<std::int16_t, kSmallPyramidShape.weight_count()> kWeights = {
#include "format/tables/v1/small_pyramid.inc"
    };
    return kWeights;
}

std::span<const std::int16_t> large_raster_weights() {
    static constexpr std::array<std::int16_t, kLargeRasterShape.weight_count()> kWeights = {
#include "format/tables/v1/large_raster.inc"
    };
    return kWeights;
}

std::span<const std::int16_t> large_pyramid_weights() {
    static constexpr std::array<std::int16_t, kLargePyramidShape.weight_count()> kWeights = {
#include "format/tables/v1/large_pyramid.inc"
    };
    return kWeights;
}

}  // namespace segdepth::exact
