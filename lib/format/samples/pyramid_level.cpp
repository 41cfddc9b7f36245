// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid_level.h"

namespace segdepth::exact {
namespace {

Level empty_level(int level, DepthView size) {
    return {((size.width - 1) >> level) + 1, ((size.height - 1) >> level) + 1, kHole};
}

}  // namespace

Level refine(const Level& coarser, int level, DepthView size) {
    Level finer = empty_level(level, size);
    const std::ptrdiff_t width = coarser.width();
    for (int y = 0; y < coarser.height(); ++y) {
        const Node* from = coarser.row(y);
        Node* to = finer.row(2 * y);
#pragma GCC unroll 4
        for (std::ptrdiff_t x = 0; x < width; ++x) to[2 * x] = from[x];
    }
    return finer;
}

Level sample_level(DepthView depth, int level, int invalid) {
    Level nodes = empty_level(level, depth);
    const int width = nodes.width();
    for (int y = 0; y < nodes.height(); ++y) {
        const Sample* from = depth.row(y << level);
        Node* to = nodes.row(y);
#pragma GCC unroll 4
        for (int x = 0; x < width; ++x) {
            const int sample = from[x << level];
            to[x] = sample == invalid ? kHole : make_node(sample << kFraction);
        }
    }
    return nodes;
}

void write_samples(const Level& finest, int invalid, View<Sample> decoded) {
    const int width = decoded.width;
    for (int y = 0; y < decoded.height; ++y) {
        const Node* from = finest.row(y);
        Sample* to = decoded.row(y);
#pragma GCC unroll 4
        for (int x = 0; x < width; ++x)
            to[x] = static_cast<Sample>(is_hole(from[x]) ? invalid : to_sample(value_of(from[x])));
    }
}

}  // namespace segdepth::exact
