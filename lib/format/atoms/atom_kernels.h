// SPDX-License-Identifier: LGPL-2.1-or-later
// The loops that atoms spend their time in. A sum has eight lanes on every processor, so its rounding never differs.
#pragma once

#include <array>

#include "format/atoms/atom.h"

namespace segdepth {

struct InnerProducts {
    float correlation;  // with the residual
    float energy;
};

inline float sum_of(const std::array<float, 8>& lanes) {
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

// All may read the margins of their fields, and write zeros to them.
struct AtomKernels {
    // out += weight * window * channel
    void (*add_window)(const AtomWindow& window, float weight, const Field& channel, Field& out);
    // Of window * channel.
    InnerProducts (*project_window)(const AtomWindow& window, const Field& channel, const Field& residual);
    // Of the window on cell (x, y), from the cells' sums of channel * residual and of channel^2.
    InnerProducts (*project_taps)(const AtomTaps& taps, const Field& products, const Field& energies, int x, int y);
    // Each cell of `coarse` within `cells` becomes the sum of four of `fine`, or of a * b.
    void (*sum_quads)(const Field& fine, Box cells, Field& coarse);
    void (*sum_product_quads)(const Field& a, const Field& b, Box cells, Field& coarse);
};

const AtomKernels& atom_kernels();
extern const AtomKernels kPlainAtomKernels;

}  // namespace segdepth
