// SPDX-License-Identifier: LGPL-2.1-or-later
// Farrugia and Gambin, "Exploiting color-depth image correlation to improve depth map compression" (format 11.12).
// A block with a depth edge says which segment each pixel is in, with the colour's contours as a first guess.
#pragma once

#include <array>
#include <vector>

#include "format/papers/shared/layer.h"
#include "format/regions/contours/partition.h"

namespace segdepth::methods {

inline constexpr int kMaxSegments = 32;
inline constexpr int kMaxEdgeBlock = 16;
inline constexpr int kSixteenths = 16;
inline constexpr int kMaxAlpha = 16;
inline constexpr int kMaxContourThreshold = 255;

// How a block gets its segments. A smooth block needs none.
enum BlockMode {
    kSmooth,
    kContour,             // the colour's contours cut it into pieces, each in one segment
    kDisplaced,           // likewise, with the contours moved
    kSpatialSegments,     // from the segments above and to the left, with corrections
    kTemporalSegments,    // from the base picture, which alone may descend from earlier ones, with corrections
    kDisplacedCorrected,  // as kDisplaced, with corrections
    kListed,              // every pixel's segment is in the index list
    kBlockModes
};

struct EdgeblocksHeader {
    int block_size = 8;
    int sigma = 0;  // these three in sixteenths
    int alpha = 0;
    int threshold = 0;
    int link_radius = 0;
    std::vector<int> levels;  // each segment's mean depth, rising
    std::array<int, kBlockModes> blocks{};

    [[nodiscard]] Bytes write() const;
    static EdgeblocksHeader read(ByteSpan bytes);
};

LabelPlane decode_edgeblocks(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth);
void describe_edgeblocks(const MethodLayer& layer, PictureReport& report);

}  // namespace segdepth::methods
