// SPDX-License-Identifier: LGPL-2.1-or-later
// The loops that atoms spend their time in. A sum has eight lanes on every processor, so its rounding never differs.
#pragma once

#include "format/atoms/atom.h"

namespace segdepth {

struct InnerProducts {
    float correlation;  // with the residual
    float energy;
};

// All may read the margins of their fields, and the sums write zeros to them.
struct AtomKernels {
    // out += window * channel * weight, where an empty channel is 1 throughout. Rows are rounded out to
    // multiples of eight, so the margin of `out` stays as it is only where that of the channel is zero.
    void (*add_window)(const AtomWindow& window, float weight, View<const float> channel, View<float> out);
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
