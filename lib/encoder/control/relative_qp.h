// SPDX-License-Identifier: LGPL-2.1-or-later
// Lets a qp mean for depth on any scale what it means for depth that spans 255 levels.
#pragma once

#include "base/plane.h"

namespace segdepth {

class RelativeQp {
public:
    // What to add to the qp. Call it for every picture, in order. `invalid` is the sample for "no reading", or -1.
    int offset(DepthView depth, int invalid, bool key);

private:
    int range_ = 0;  // in samples
};

}  // namespace segdepth
