// SPDX-License-Identifier: LGPL-2.1-or-later
// Ranks in wavefront order, with the probabilities of a network (format 7.15). Unlike a raster network, this one finds
// its inputs and units for many samples at a time.
#pragma once

#include <vector>

#include "format/entropy/counter.h"
#include "format/samples/raster/rank_picture.h"
#include "format/samples/wavefront/strip_network.h"

namespace segdepth::samples {

struct StripNetworkModels {
    std::vector<StripNetwork> network;  // one, made on first use
    std::array<Counter, kCalmContexts> calm;
    // The mean of the recent pictures, which averages a still camera's noise away. Between slices it is held less the
    // last picture, so that it survives a change of the value table.
    PaddedPlane<Sample> mean;
};

// A larger `patience`, up to kMostPatience, learns from half as many samples. A reader ignores it.
inline constexpr int kMostPatience = 7;
template <class Coder>
void code_with_strip_network(Coder& coder, StripNetworkModels& models, int patience, RankPicture& picture);

}  // namespace segdepth::samples
