// SPDX-License-Identifier: LGPL-2.1-or-later
// Gives each frame of a stream its poses, from a list of poses or from any camera file in which cameras move.
//
// A list whose times are on the stream's clock is sampled at each frame's time. Any other gives one pose to each
// frame, in order. docs/cameras.md has the rules.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "camera_files/camera_file.h"

namespace segdepth {

struct TrajectorySettings {
    int views = 1;
    std::vector<Camera> cameras{};  // the stream's: none, or one for each view
    double frame_rate = 0;          // 0 if not known
    double start = 0;               // the list's time at the stream's time 0; unless it is 0, the clocks are tied
    std::function<void(const std::string&)> warn{};  // may be empty
};

class Trajectory {
public:
    Trajectory(CameraFile file, TrajectorySettings settings);
    Trajectory(const std::string& path, TrajectorySettings settings);

    // A pose for each view. Frames count from 0, and times are in microseconds. The time of frame 0 decides whether the
    // clocks agree. A frame outside the times of the list gets no poses. Throws if a list taken in order runs out.
    std::vector<Pose> at(std::int64_t frame, std::int64_t time);

private:
    [[nodiscard]] std::span<const TimedPose> path() const { return file_.list().path; }
    [[nodiscard]] bool covers(double seconds) const;
    void check_calibrations() const;
    void choose_matching(double seconds);
    [[nodiscard]] Pose in_order(std::int64_t frame) const;
    [[nodiscard]] Pose by_time(std::int64_t frame, double seconds);
    [[nodiscard]] std::vector<Pose> carry_rig(const Pose& first) const;
    void warn(const std::string& text) const;

    CameraFile file_;
    TrajectorySettings settings_;
    CameraSelection selection_;  // for a file in which each camera has its own ranges of frames
    double interval_ = 0;        // the usual time between two poses
    bool timed_ = false;
    bool warned_of_gap_ = false;
    bool warned_of_span_ = false;
};

}  // namespace segdepth
