// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth coding with the LAR quadtree and colour-aided reconstruction (format 11.10).
// Blocks are flat, the smallest are not sent, and a filter moves the small ones towards the colour's edges.
#pragma once

#include "format/papers/shared/layer.h"
#include "format/regions/contours/partition.h"

namespace segdepth::methods {

inline constexpr int kMaxBlockPower = 12;
inline constexpr int kSigmaParts = 16;
inline constexpr int kMaxSigma = 65535;

struct QuadtreeHeader {
    int smallest = 0;  // block sizes, as powers of two
    int largest = 0;
    int filtered = 0;
    int radius = 0;       // of the filter's window; 0 leaves the blocks as they are
    int sigma_space = 0;  // in 1 / kSigmaParts
    int sigma_depth = 0;
    int sigma_luma = 0;

    [[nodiscard]] Bytes write() const;
    static QuadtreeHeader read(ByteSpan bytes);
};

LabelPlane decode_quadtree(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth);

}  // namespace segdepth::methods
