// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_level.h"

namespace segdepth::samples {
namespace {

PyramidLevel empty_level(int level, DepthView size) {
    return {((size.width - 1) >> level) + 1, ((size.height - 1) >> level) + 1, kHole};
}

}  // namespace

PyramidLevel refine(const PyramidLevel& coarser, int level, DepthView size) {
    PyramidLevel finer = empty_level(level, size);
    const std::ptrdiff_t width = coarser.width();
    for (int y = 0; y < coarser.height(); ++y) {
        const PyramidNode* from = coarser.row(y);
        PyramidNode* to = finer.row(2 * y);
#pragma GCC unroll 4
        for (std::ptrdiff_t x = 0; x < width; ++x) to[2 * x] = from[x];
    }
    return finer;
}

PyramidLevel sample_level(DepthView depth, int level, int invalid) {
    PyramidLevel nodes = empty_level(level, depth);
    const int width = nodes.width();
    for (int y = 0; y < nodes.height(); ++y) {
        const Sample* from = depth.row(y << level);
        PyramidNode* to = nodes.row(y);
#pragma GCC unroll 4
        for (int x = 0; x < width; ++x) {
            const int sample = from[x << level];
            to[x] = sample == invalid ? kHole : make_node(sample << kFraction);
        }
    }
    return nodes;
}

}  // namespace segdepth::samples
