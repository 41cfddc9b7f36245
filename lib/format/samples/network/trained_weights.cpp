// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/network/trained_weights.h"

#include <array>

#include "format/samples/pyramid/pyramid_models.h"
#include "format/samples/raster/network_coder.h"

namespace segdepth::samples {
namespace {

constexpr std::array<std::int16_t, kSmallRasterShape.weight_count()> kSmallRasterV1 = {
#include "format/tables/v1/small_raster.inc"
};
constexpr std::array<std::int16_t, kLargeRasterShape.weight_count()> kLargeRasterV1 = {
#include "format/tables/v1/large_raster.inc"
};
constexpr std::array<std::int16_t, kSmallPyramidShape.weight_count()> kSmallPyramidV1 = {
#include "format/tables/v1/small_pyramid.inc"
};
constexpr std::array<std::int16_t, kLargePyramidShape.weight_count()> kLargePyramidV1 = {
#include "format/tables/v1/large_pyramid.inc"
};

constexpr TrainedWeights kWeightsV1 = {.small_raster = kSmallRasterV1,
                                       .large_raster = kLargeRasterV1,
                                       .small_pyramid = kSmallPyramidV1,
                                       .large_pyramid = kLargePyramidV1};

// From version 1 on. A version that does not train again shares the set before it.
constexpr std::array kWeightsByVersion = {&kWeightsV1, &kWeightsV1};

}  // namespace

const TrainedWeights& trained_weights(int version) { return *kWeightsByVersion.at(version - 1); }

}  // namespace segdepth::samples
