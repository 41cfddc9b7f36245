// SPDX-License-Identifier: LGPL-2.1-or-later
#include "description/pose_source.h"

#include "description/api_pose.h"

namespace segdepth {

PoseSource::PoseSource(const StreamHeader& header, const HeaderOverrides& overrides, double frame_rate)
    : views_(header.format.views) {
    if (overrides.pose_file.empty()) {
        if (overrides.pose_start != 0) throw Error(Fault::invalid_argument, "`pose_start` needs `pose_file`");
        return;
    }
    trajectory_.emplace(overrides.pose_file, TrajectorySettings{.views = views_,
                                                                .cameras = header.format.cameras,
                                                                .frame_rate = frame_rate,
                                                                .start = overrides.pose_start,
                                                                .warn = overrides.warn});
}

std::vector<Pose> PoseSource::poses_of(const SegdepthFrame& frame, std::int64_t number) {
    std::vector<Pose> poses;
    if (trajectory_ && (frame.poses == nullptr || number == 0)) poses = trajectory_->at(number, frame.time);
    if (frame.poses != nullptr) {
        poses.resize(views_);
        for (int view = 0; view < views_; ++view) poses[view] = from_api(frame.poses[view]);
    } else if (!trajectory_ && frame.header.size > 0) {
        poses = read_stream_header({frame.header.data, frame.header.size}).poses;
        // A stack that was cropped or scaled is coded as one view.
        if (std::ssize(poses) != views_) poses.clear();
    }
    return poses;
}

}  // namespace segdepth
