// SPDX-License-Identifier: LGPL-2.1-or-later
// The strip below a coloured picture that tells which colour is which depth.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/plane.h"
#include "render/colour_map/colour_ramp.h"

namespace segdepth {

// Even, so that the picture's fitness for subsampled chroma does not change.
int scale_bar_height(int width);

struct ScaleLabel {
    int x = 0;  // the column whose depth it names
    std::string text;
};

// Round numbers that have room beside each other. `number_at` takes a share of the width, from 0 to 1, and must rise
// or fall throughout; it may end at infinity.
std::vector<ScaleLabel> scale_labels(int width, const std::function<double(double)>& number_at,
                                     const std::string& unit);

// Near is on the left. `strip` has the height given above.
void draw_scale_bar(const ColourRamp& ramp, const std::vector<ScaleLabel>& labels, View<Rgb8> strip);

}  // namespace segdepth
