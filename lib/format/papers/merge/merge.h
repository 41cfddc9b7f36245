// SPDX-License-Identifier: LGPL-2.1-or-later
// Ruiz-Hidalgo et al., "Multiview depth coding based on combined color/depth segmentation" (format 11.8).
// The partition is a segmentation of the colour, merged further under the encoder's orders.
#pragma once

#include <span>
#include <vector>

#include "format/papers/shared/layer.h"
#include "format/papers/shared/segmentation.h"
#include "format/regions/surfaces/surface_syntax.h"

namespace segdepth::methods {

// A writer gives the number of initial regions and the final region of each; a reader's are ignored.
template <class Coder>
Partition code_merged_partition(Coder& coder, const ColourPicture& colour, const Segmentation& segmentation,
                                int initial_regions, std::span<const int> wanted);

// Sets the polynomials of `surfaces`, which a reader fills.
template <class Coder>
void code_merged_surfaces(Coder& coder, const Partition& partition, int qp, std::vector<Surface>& surfaces);

LabelPlane decode_merge(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth);

}  // namespace segdepth::methods
