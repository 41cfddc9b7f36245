// SPDX-License-Identifier: LGPL-2.1-or-later
// Calms depth that flickers from frame to frame while the colour stands still. Warping turns the smallest such change
// into outlines and holes that shimmer.
#pragma once

#include "base/thread_pool.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

class Steadier {
public:
    // The view's nearness, mixed with that of earlier calls. It lasts until the next call. `span` is the range of
    // nearness in the picture. Only `soft` edges are calmed as they move: a step would shed pixels that float.
    View<const float> steady(const WarpSource& view, float span, bool soft, ThreadPool& pool);

private:
    Plane<float> history_;
    Plane<float> brightness_;
};

}  // namespace segdepth
