// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the poses of each frame that an encoder is given.
#pragma once

#include <optional>
#include <vector>

#include "camera_files/trajectory.h"
#include "description/description.h"
#include "segdepth/codec.h"

namespace segdepth {

class PoseSource {
public:
    PoseSource() = default;
    PoseSource(const StreamHeader& header, const HeaderOverrides& overrides, double frame_rate);

    // The frame's own, else those of the pose file, else those that it was decoded with. None, or one for each view.
    std::vector<Pose> poses_of(const SegdepthFrame& frame, std::int64_t number);

private:
    int views_ = 1;
    std::optional<Trajectory> trajectory_;
};

}  // namespace segdepth
