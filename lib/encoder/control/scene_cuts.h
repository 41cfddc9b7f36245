// SPDX-License-Identifier: LGPL-2.1-or-later
// Notices pictures that have nothing to do with the one before.
#pragma once

#include <vector>

#include "base/plane.h"

namespace segdepth {

class SceneCuts {
public:
    // Call for every picture, in order. `invalid` is the value that means "no reading", or -1.
    bool is_cut(DepthView depth, int invalid);

private:
    std::vector<Sample> previous_;  // a sparse grid of samples
    std::vector<Sample> current_;
    double usual_change_ = -1;  // negative until two pictures were compared
};

}  // namespace segdepth
