// SPDX-License-Identifier: LGPL-2.1-or-later
// Copies with a margin, for kernels that read around their pixels.
#pragma once

#include "base/plane.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

// Fills `to` with the pixels of `from` that start at `corner`. Its edge extends outwards. All its columns must fit.
inline void copy_padded(DepthView from, Point corner, DepthPlane& to) {
    for (int y = 0; y < to.height(); ++y) {
        const Sample* source = from.row(std::clamp(corner.y + y, 0, from.height - 1));
        Sample* row = std::fill_n(to.row(y), -corner.x, source[0]);
        std::fill(std::copy_n(source, from.width, row), to.row(y) + to.width(), source[from.width - 1]);
    }
}

}  // namespace segdepth
