// SPDX-License-Identifier: LGPL-2.1-or-later
// The strong raster coder: a linear prediction, and a network for the probabilities around it (format 7.10).
#pragma once

#include <optional>

#include "format/samples/network/network.h"
#include "format/samples/raster/raster_features.h"

namespace segdepth::samples {

inline constexpr NetworkShape kSmallRasterShape{.inputs = kSmallFeatures.inputs(),
                                                .first_units = 32,
                                                .second_units = 0,
                                                .questions = question::kCount,
                                                .loss_per_update = 1};
inline constexpr NetworkShape kLargeRasterShape{.inputs = kLargeFeatures.inputs(),
                                                .first_units = 64,
                                                .second_units = 32,
                                                .questions = question::kCount,
                                                .loss_per_update = 0.125F};

struct NetworkModels {
    std::optional<Network> network;  // made on first use
    LinearPredictor linear;
    RunModel runs;
    // The mean of the recent pictures, which averages a still camera's noise away. Between slices it is held less the
    // last picture, so that it survives a change of the value table.
    PaddedPlane<float> mean;
};

template <class Coder>
void code_with_network(Coder& coder, NetworkModels& models, int version, bool large, RankPicture& picture);

}  // namespace segdepth::samples
