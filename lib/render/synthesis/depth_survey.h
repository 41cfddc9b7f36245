// SPDX-License-Identifier: LGPL-2.1-or-later
// A sparse look at one view's nearness in each frame: how deep the scene is, and where a stereo screen should stand.
#pragma once

#include <vector>

#include "base/plane.h"

namespace segdepth {

class DepthSurvey {
public:
    void add_frame(View<const float> nearness);

    // Between the farthest and nearest of the last frame.
    [[nodiscard]] float span() const { return span_; }
    // The nearness that puts as much of the scene's depth before the screen as behind it. It drifts within a shot, and
    // jumps at a cut.
    [[nodiscard]] double convergence() const { return convergence_; }

private:
    std::vector<float> points_;
    float span_ = 0;
    double convergence_ = 0;
};

}  // namespace segdepth
