// SPDX-License-Identifier: LGPL-2.1-or-later
// The loops that atoms spend their time in. A sum has eight lanes on every processor, so its rounding never differs.
#pragma once

#include <cmath>

#include "format/atoms/atom.h"

namespace segdepth {

struct InnerProducts {
    float correlation;  // with the residual
    float energy;
};

// Where a window lies in the row that is dy below its centre. This only saves work, and has a pixel to spare.
class EllipseRows {
public:
    explicit EllipseRows(const AtomWindow& window)
        : x_(window.x),
          wide_(1 / (window.along_x * window.along_x + window.across_x * window.across_x)),
          skew_((window.along_x * window.along_y + window.across_x * window.across_y) * wide_),
          tall_((window.along_y * window.along_y + window.across_y * window.across_y) * wide_ - skew_ * skew_) {}

    [[nodiscard]] float middle(float dy) const { return x_ - skew_ * dy; }
    [[nodiscard]] float half_width(float dy) const {
        return std::sqrt(std::max(wide_ - tall_ * dy * dy, 0.0F)) * 1.01F + 1;
    }

private:
    float x_;
    float wide_;
    float skew_;
    float tall_;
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
    // Each cell of `coarse` within `cells` becomes the sum of four of `fine`, or of a * b. So may those beside them.
    void (*sum_quads)(const Field& fine, Box cells, Field& coarse);
    void (*sum_product_quads)(const Field& a, const Field& b, Box cells, Field& coarse);
};

const AtomKernels& atom_kernels();
extern const AtomKernels kPlainAtomKernels;

}  // namespace segdepth
