// SPDX-License-Identifier: LGPL-2.1-or-later
// Remembers the background that a still camera saw before something moved in front of it.
#pragma once

#include <array>

#include "base/thread_pool.h"
#include "render/synthesis/warp_source.h"

namespace segdepth {

class BackgroundPlate {
public:
    // Takes in a frame. What has been hidden for more than `lifetime` frames is forgotten, and so is everything when
    // the camera moves or the scene changes.
    void update(const WarpSource& view, int lifetime, ThreadPool& pool);

    // Makes `view` show only what its last frame hid, as guesses, which any reading overrides.
    void show_hidden(WarpSource& view) const;

private:
    void start(const WarpSource& view);
    [[nodiscard]] bool still_fits(const WarpSource& view) const;

    Camera camera_;
    std::array<DepthPlane, 3> components_;
    SegdepthImage colour_{};  // describes components_
    Plane<float> nearness_;
    Plane<float> hidden_;  // nearness_ where it is out of sight, else kNoDepth
    Plane<int> age_;       // frames since it was last seen
    Plane<std::uint8_t> guessed_;
};

}  // namespace segdepth
