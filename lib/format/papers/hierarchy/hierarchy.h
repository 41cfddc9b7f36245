// SPDX-License-Identifier: LGPL-2.1-or-later
// Maceira et al., "3D hierarchical optimization for multi-view depth map coding" (format 11.9).
// Regions are bounded by colour contours where those will do and by chains elsewhere, and each is a plane in space.
#pragma once

#include <algorithm>

#include "format/papers/hierarchy/chain_code.h"
#include "format/papers/shared/segmentation.h"

namespace segdepth::methods {

// Bounds the time that the colour's regions take to merge, once the chains have cut them into pieces.
inline int max_pieces(int colour_regions, int width, int height) {
    return std::min(2 * kMaxSeeds, colour_regions + max_regions(width, height));
}

// What a writer has chosen for one view.
struct WantedPartition {
    int colour_regions = 1;
    Contours chains;
    const Partition* partition = nullptr;
};

class PartitionSyntax {
public:
    // A reader's `wanted` is empty.
    template <class Coder>
    Partition code(Coder& coder, const ColourPicture& colour, const Segmentation& segmentation,
                   const WantedPartition& wanted);

private:
    ChainSyntax chains_;
};

LabelPlane decode_hierarchy(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth);

}  // namespace segdepth::methods
