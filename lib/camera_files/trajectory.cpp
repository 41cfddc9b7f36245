// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/trajectory.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/number_text.h"
#include "camera_files/formats.h"

namespace segdepth {
namespace {

// Pictures from files have 25 frames a second unless the user says otherwise, and most sensors 30. Rates that differ
// by more than this factor do not belong to the same frames.
constexpr double kLikeRates = 1.5;

// Containers round times to a millisecond. A frame this close to a pose takes it as it is.
constexpr double kSameInstant = 0.001;

// Times this far from 0 are dates. Two that are this close to each other come from one recording.
constexpr double kHour = 3600;

// A hole in the list that is this many times its usual interval is worth a warning.
constexpr double kLongGap = 10;

double median_interval(std::span<const TimedPose> path) {
    std::vector<double> intervals;
    for (std::size_t i = 1; i < path.size(); ++i) intervals.push_back(path[i].time - path[i - 1].time);
    if (intervals.empty()) return 0;
    const auto middle = intervals.begin() + std::ssize(intervals) / 2;
    std::ranges::nth_element(intervals, middle);
    return *middle;
}

Pose rounded_pose(Pose pose) {
    pose.rotation = rounded(pose.rotation, kPosePrecision);
    for (double& value : pose.position) value = round_decimal(value, kPosePrecision);
    return pose;
}

std::string seconds_text(double seconds) { return number_text(seconds, 14) + " s"; }

}  // namespace

Trajectory::Trajectory(const std::string& path, TrajectorySettings settings)
    : Trajectory(CameraFile::load(path), std::move(settings)) {}

Trajectory::Trajectory(CameraFile file, TrajectorySettings settings)
    : file_(std::move(file)), settings_(std::move(settings)), interval_(median_interval(path())) {
    if (!std::isfinite(settings_.start)) file_.fail("`pose_start` must be finite");
    if (path().empty()) {
        const auto has_range = [](const CameraList::Entry& entry) {
            return entry.last_frame != CameraList::Entry().last_frame;
        };
        if (std::ranges::none_of(file_.list().entries, has_range)) {
            file_.fail("it holds no pose for each frame: give it as `camera_file`");
        }
        selection_ = {.count = settings_.views, .moving = true};
        for (const Camera& camera : settings_.cameras) selection_.names += camera.name + "|";
        static_cast<void>(file_.select(selection_));  // throws if more than the poses change
        return;
    }
    if (settings_.views > 1 && settings_.cameras.empty()) {
        file_.fail("it moves the first view's camera; give `camera_file`, which places the others beside it");
    }
    for (const TimedPose& point : path()) {
        if (const char* defect = find_defect(point.pose)) {
            file_.fail("pose " + std::to_string(&point - path().data()) + ": " + defect);
        }
    }
    check_calibrations();
}

void Trajectory::warn(const std::string& text) const {
    if (settings_.warn) settings_.warn("`pose_file`: " + text);
}

void Trajectory::check_calibrations() const {
    const std::vector<CameraList::Entry>& entries = file_.list().entries;
    const auto differing = std::ranges::find_if(
        entries, [&](const CameraList::Entry& entry) { return !same_calibration(entry.camera, entries[0].camera); });
    if (differing == entries.end()) return;
    warn("the calibration changes at '" + differing->camera.name +
         "', but a stream stores one: only the poses are kept");
}

bool Trajectory::covers(double seconds) const {
    const double slack = interval_ / 2 + kSameInstant;
    return seconds >= path().front().time - slack && seconds <= path().back().time + slack;
}

void Trajectory::choose_matching(double seconds) {
    const bool numbered = std::ranges::all_of(path(), [](const TimedPose& p) { return p.time == std::floor(p.time); });
    const bool same_date = seconds > kHour && std::abs(seconds - path().front().time) < kHour;
    timed_ = settings_.start != 0 || (!numbered && (covers(seconds) || same_date));
    if (numbered || interval_ <= 0 || settings_.frame_rate <= 0) return;
    const double poses_a_frame = 1 / (interval_ * settings_.frame_rate);
    const std::string rates = "it has " + number_text(1 / interval_, 3) + " poses a second, and the depth " +
                              number_text(settings_.frame_rate, 3) + " frames";
    if (!timed_ && poses_a_frame > kLikeRates) {
        file_.fail(rates + ". If it has one pose for each frame, give the depth's true frame rate; otherwise give " +
                   "`pose_start`, the list's time at the first frame (it starts at " +
                   seconds_text(path().front().time) + ")");
    }
    // Rounded times make the rates of the same frames differ by a few percent.
    if (timed_ && settings_.start == 0 && std::abs(poses_a_frame - 1) > 0.05) {
        warn(rates + ", so poses are interpolated; if it has one for each frame, give the depth's true frame rate");
    }
    if (!timed_ && poses_a_frame < 1 / kLikeRates) {
        warn(rates + ", yet each frame takes the next pose; give `pose_start` to match them by time");
    }
}

Pose Trajectory::in_order(std::int64_t frame) const {
    if (frame >= std::ssize(path())) {
        file_.fail("it has " + std::to_string(path().size()) + " poses, and the depth has more frames. End the depth " +
                   "there, or give `pose_start` to match poses and frames by time");
    }
    return path()[frame].pose;
}

Pose Trajectory::by_time(std::int64_t frame, double seconds) {
    const auto after = std::ranges::lower_bound(path(), seconds, {}, &TimedPose::time);
    if (after == path().begin()) return after->pose;
    const TimedPose& before = after[-1];
    if (after == path().end()) return before.pose;
    const double gap = after->time - before.time;
    const double share = (seconds - before.time) / gap;
    if (std::min(share, 1 - share) * gap <= kSameInstant) return share < 0.5 ? before.pose : after->pose;
    if (gap > kLongGap * interval_ && !std::exchange(warned_of_gap_, true)) {
        warn("frame " + std::to_string(frame) + " lies in a gap of " + number_text(gap, 3) +
             " s between two poses, and is interpolated across it");
    }
    return rounded_pose(between(before.pose, after->pose, share));
}

// The other cameras keep their places relative to the first.
std::vector<Pose> Trajectory::carry_rig(const Pose& first) const {
    std::vector<Pose> poses{first};
    for (int view = 1; view < settings_.views; ++view) {
        const Camera& leader = settings_.cameras[0];
        const Camera& camera = settings_.cameras[view];
        const Matrix3 world_turn = product(transposed(first.rotation), leader.rotation);
        const Vector3 to_leader = product(world_turn, difference(leader.position, camera.position));
        poses.push_back(
            rounded_pose({product(camera.rotation, transposed(world_turn)), difference(first.position, to_leader)}));
    }
    return poses;
}

std::vector<Pose> Trajectory::at(std::int64_t frame, std::int64_t time) {
    if (path().empty()) {
        selection_.frame = frame;
        std::vector<Pose> poses;
        for (const Camera& camera : file_.select(selection_)) poses.push_back(camera.pose());
        return poses;
    }
    const double seconds = settings_.start + static_cast<double>(time) / 1e6;
    if (frame == 0) choose_matching(seconds);
    if (timed_ && !covers(seconds)) {
        // Trackers start late and stop early, which is no reason to lose the depth.
        if (!std::exchange(warned_of_span_, true)) {
            warn("frame " + std::to_string(frame) + " falls at " + seconds_text(seconds) + ", but the poses span " +
                 seconds_text(path().front().time) + " to " + seconds_text(path().back().time) +
                 ". Frames outside that span get no pose; check the depth's frame rate and `pose_start`");
        }
        return {};
    }
    return carry_rig(timed_ ? by_time(frame, seconds) : in_order(frame));
}

}  // namespace segdepth
