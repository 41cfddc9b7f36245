// The picture being rendered.
#pragma once

#include "common/plane.h"

namespace segdepth {

// Three colour components in the source's own scale, and a weight. One SIMD register on every processor, so that
// interpolating a pixel needs no gather.
using Pixel = float __attribute__((vector_size(16)));
inline constexpr int kWeight = 3;

// Source pixels whose depth is a guess weigh less than this, and all others more.
inline constexpr float kLeastSeenWeight = 1e-9F;

struct Canvas {
    Plane<Pixel> colour;    // sums of weighted pixels until the last view is in; then their mean, and the total weight
    Plane<float> nearness;  // 1/z; kNoDepth in holes
};

}  // namespace segdepth
