// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's cameras and poses.
#include "segdepth/cameras.h"

#include <charconv>

#include "api/barrier.h"
#include "api/camera_types.h"
#include "description/description.h"

using namespace segdepth;

namespace {

// The tags of one view.
class TagWriter {
public:
    using Receiver = void (*)(void*, const char*, const char*);

    TagWriter(int view, Receiver receiver, void* opaque)
        : prefix_("camera." + std::to_string(view) + "."), receiver_(receiver), opaque_(opaque) {}

    void write_calibration(const SegdepthCamera& camera) const {
        constexpr std::array kLenses{"pinhole", "brown_conrady", "fisheye", "equirectangular"};
        constexpr std::array kBrownConrady{"k1", "k2", "p1", "p2", "k3", "k4", "k5", "k6"};
        constexpr std::array kFisheye{"k1", "k2", "k3", "k4"};
        if (camera.name[0] != 0) text("name", camera.name);
        numbers("fx", {&camera.fx, 1});
        numbers("fy", {&camera.fy, 1});
        numbers("cx", {&camera.cx, 1});
        numbers("cy", {&camera.cy, 1});
        unless_zero("skew", camera.skew);
        text("lens", kLenses[camera.lens]);
        const bool rational = camera.distortion[5] != 0 || camera.distortion[6] != 0 || camera.distortion[7] != 0;
        std::span<const char* const> names;
        if (camera.lens == SEGDEPTH_LENS_BROWN_CONRADY) names = std::span(kBrownConrady).first(rational ? 8 : 5);
        if (camera.lens == SEGDEPTH_LENS_FISHEYE) names = kFisheye;
        for (std::size_t i = 0; i < names.size(); ++i) numbers(names[i], {&camera.distortion[i], 1});
        unless_zero("unit", camera.meaning.unit);
        unless_zero("znear", camera.meaning.znear);
        unless_zero("zfar", camera.meaning.zfar);
        unless_zero("world_z", camera.world_z);
        unless_zero("focal_baseline", camera.focal_baseline);
        unless_zero("disparity_offset", camera.disparity_offset);
    }

    void write_pose(const SegdepthPose& pose) const {
        numbers("position", pose.position);
        numbers("rotation", pose.rotation);
    }

private:
    void text(const char* name, const char* value) const { receiver_(opaque_, (prefix_ + name).c_str(), value); }

    void numbers(const char* name, std::span<const double> values) const {
        std::string list;
        for (const double value : values) {
            std::array<char, 32> digits{};
            // Adding 0 turns -0 into 0.
            char* const end = std::to_chars(digits.data(), digits.data() + digits.size(), value + 0.0).ptr;
            list.append(list.empty() ? "" : " ").append(digits.data(), end);
        }
        text(name, list.c_str());
    }

    void unless_zero(const char* name, double value) const {
        if (value != 0) numbers(name, {&value, 1});
    }

    std::string prefix_;
    Receiver receiver_;
    void* opaque_;
};

}  // namespace

SegdepthStatus segdepth_read_camera(SegdepthBytes header, int view, SegdepthCamera* camera) {
    return guarded([&] { required(camera) = to_api(camera_of_view(read_stream_header(from_api(header)), view)); });
}

SegdepthStatus segdepth_read_pose(SegdepthBytes header, int view, SegdepthPose* pose) {
    return guarded([&] {
        const StreamHeader stream = read_stream_header(from_api(header));
        if (view < 0 || view >= stream.format.views)
            throw Error(Fault::invalid_argument, "the stream has no such view");
        if (stream.poses.empty()) return SEGDEPTH_SKIPPED;
        required(pose) = to_api(stream.poses[view]);
        return SEGDEPTH_OK;
    });
}

SegdepthStatus segdepth_camera_tags(SegdepthBytes header, void (*tag)(void*, const char*, const char*), void* opaque) {
    return guarded([&] {
        const StreamHeader stream = read_stream_header(from_api(header));
        for (int view = 0; view < stream.format.views; ++view) {
            const TagWriter writer(view, &required(tag), opaque);
            if (!stream.format.cameras.empty()) {
                const SegdepthCamera camera = to_api(camera_of_view(stream, view));
                writer.write_calibration(camera);
                writer.write_pose(camera.pose);
            } else if (!stream.poses.empty()) {
                writer.write_pose(to_api(stream.poses[view]));
            }
        }
    });
}
