// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the ramps that estimators, scalers and lossy codecs put between two surfaces back into steps. A pixel on such a
// ramp floats between an object and its background, and warping would draw it out into fur.
#pragma once

#include <vector>

#include "base/thread_pool.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

// Whether most of the view's edges are steps already, so that it needs no snapping.
bool has_clean_edges(const WarpSource& view);

class EdgeSnapper {
public:
    // The view's nearness, snapped. It lasts until the next call. Steps, and slopes that go on, stay as they are.
    View<const float> snap(const WarpSource& view, ThreadPool& pool);

private:
    void spread_tops(int y);

    Plane<float> snapped_;
    Plane<float> tops_;                   // with a margin of zeros
    std::vector<std::uint8_t> has_tops_;  // for each row of tops_
};

}  // namespace segdepth
