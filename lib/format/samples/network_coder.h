// SPDX-License-Identifier: LGPL-2.1-or-later
// The strong raster coder: a linear prediction, and a network for the probabilities around it (format 7.10).
#pragma once

#include <optional>

#include "format/samples/network.h"
#include "format/samples/raster_features.h"

namespace segdepth::exact {

inline constexpr NetworkShape kSmallRasterShape{kSmallFeatures.inputs(), 32, 0, question::kCount, 1};
inline constexpr NetworkShape kLargeRasterShape{kLargeFeatures.inputs(), 64, 32, question::kCount, 0.125F};

struct NetworkModels {
    std::optional<Network> network;  // made on first use
    LinearPredictor linear;
    RunModel runs;
    // The mean of the recent pictures, which averages a still camera's noise away. Between slices it is held less the
    // last picture, so that it survives a change of the value table.
    PaddedPlane<float> mean;
};

template <class Coder>
void code_with_network(Coder& coder, NetworkModels& models, bool large, RankPicture& picture);

}  // namespace segdepth::exact
