// The arithmetic of the contour network (format 4.3). Both twins add in the same order, so they agree bit for bit.
#pragma once

#include <array>

#include "partition/contour_network.h"

namespace segdepth {

using ContourRows = std::array<const float*, 8 + kContourFeatures>;

// `later` holds the second layer's weights unit by unit, its biases, the two outputs' weights, their biases,
// and the rows for `colour`, unless that is null.
ContourLogits contour_layers(const ContourRows& rows, const ColourFeatures* colour, const float* later);
ContourLogits contour_layers_plain(const ContourRows& rows, const ColourFeatures* colour, const float* later);

}  // namespace segdepth
