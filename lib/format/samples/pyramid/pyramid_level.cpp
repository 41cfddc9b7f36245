// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_level.h"

namespace segdepth::samples {

PyramidLevel::PyramidLevel(DepthView size, int level)
    : width_(((size.width - 1) >> level) + 1), nodes_(width_ + kGap, ((size.height - 1) >> level) + 1, kHole) {}

PyramidLevel refine(const PyramidLevel& coarser, int level, DepthView size) {
    PyramidLevel finer(size, level);
    const std::ptrdiff_t pairs = coarser.count(0);  // the last may end with a hole
    for (int y = 0; y < coarser.height(); ++y) {
        const PyramidNode* const even = coarser.half(y, 0);
        const PyramidNode* const odd = coarser.half(y, 1);
        PyramidNode* const to = finer.half(2 * y, 0);
        for (std::ptrdiff_t i = 0; i < pairs; ++i) {
            to[2 * i] = even[i];
            to[2 * i + 1] = odd[i];
        }
    }
    return finer;
}

PyramidLevel sample_level(DepthView depth, int level, int invalid) {
    PyramidLevel nodes(depth, level);
    for (int y = 0; y < nodes.height(); ++y) {
        for (int parity = 0; parity < std::min(nodes.width(), 2); ++parity) {
            sample_nodes(depth.row(y << level) + (parity << level), 2 << level, nodes.count(parity), invalid,
                         nodes.half(y, parity));
        }
    }
    return nodes;
}

void sample_nodes(const Sample* samples, int spacing, int count, int invalid, PyramidNode* nodes) {
    const auto take = [&](std::ptrdiff_t step) __attribute__((always_inline)) {
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            const int sample = samples[i * step];
            nodes[i] = sample == invalid ? kHole : make_node(sample << kFraction);
        }
    };
    // Nearly all nodes are in the two finest levels, and compilers vectorise only a spacing that they know.
    if (spacing == 2) {
        take(2);
    } else if (spacing == 4) {
        take(4);
    } else {
        take(spacing);
    }
}

}  // namespace segdepth::samples
