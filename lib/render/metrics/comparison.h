// SPDX-License-Identifier: LGPL-2.1-or-later
// How far a depth picture is from its reference.
#pragma once

#include "base/plane.h"
#include "segdepth/tools.h"

namespace segdepth {

// The pictures have one size, and their holes are not numbers. SegdepthCompareSettings explains `flying_distance`.
SegdepthMetrics compare(View<const float> depth, View<const float> reference, double flying_distance);

// The metrics of both sets of pixels together.
SegdepthMetrics combined(const SegdepthMetrics& a, const SegdepthMetrics& b);

}  // namespace segdepth
