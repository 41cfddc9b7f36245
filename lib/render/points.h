// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns a view's depth into points in space.
#pragma once

#include "format/packet/stream_header.h"
#include "segdepth/types.h"

namespace segdepth {

// As segdepth_points().
void find_points(const StreamHeader& header, int view, const SegdepthImage& depth, bool in_world, float* xyz);

}  // namespace segdepth
