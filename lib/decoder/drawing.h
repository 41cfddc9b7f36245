// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes a decoded picture, or its regions, into a caller's image.
#pragma once

#include "base/plane.h"
#include "segdepth/codec.h"

namespace segdepth {

using LabelView = View<const std::uint32_t>;

// `labels` may be empty when only the depth is drawn.
void draw_picture(DepthView depth, int bit_depth, LabelView labels, SegdepthDraw what, const SegdepthImage& image);
void draw_picture(View<const float> depth, LabelView labels, SegdepthDraw what, const SegdepthImage& image);

}  // namespace segdepth
