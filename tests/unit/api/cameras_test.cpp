// SPDX-License-Identifier: LGPL-2.1-or-later
// Cameras and poses go into a stream and come out again.
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

#include "segdepth/segdepth.h"
#include "support/images.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr int kViewWidth = 16;
constexpr int kViewHeight = 12;

// A file that lasts as long as this object.
class TextFile {
public:
    explicit TextFile(const char* text) : folder_(std::filesystem::temp_directory_path() / "segdepth-XXXXXX") {
        REQUIRE(mkdtemp(folder_.data()) != nullptr);
        path_ = folder_ + "/file";
        std::ofstream(path_) << text;
    }
    TextFile(const TextFile&) = delete;
    TextFile& operator=(const TextFile&) = delete;
    ~TextFile() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    [[nodiscard]] const char* path() const { return path_.c_str(); }

private:
    std::string folder_;
    std::string path_;
};

SegdepthEncoderSettings settings() {
    SegdepthEncoderSettings result;
    segdepth_encoder_defaults(&result);
    result.width = kViewWidth;
    result.height = kViewHeight;
    result.bit_depth = 16;
    result.frame_rate = 25;
    return result;
}

// An encoder with its decoder. Every frame is 2 m away, but for a hole in its first pixel.
class RoundTrip {
public:
    explicit RoundTrip(const SegdepthEncoderSettings& given) {
        depth_[0] = 0;
        REQUIRE(segdepth_encoder_open(&encoder_, &given) == SEGDEPTH_OK);
        REQUIRE(segdepth_decoder_open(&decoder_, header(), 1) == SEGDEPTH_OK);
    }
    RoundTrip(const RoundTrip&) = delete;
    RoundTrip& operator=(const RoundTrip&) = delete;
    ~RoundTrip() {
        segdepth_encoder_close(encoder_);
        segdepth_decoder_close(decoder_);
    }

    [[nodiscard]] SegdepthBytes header() const { return segdepth_encoder_header(encoder_); }
    [[nodiscard]] SegdepthImage depth() { return image_of(depth_, 16); }

    // Gives the header of the decoded picture.
    SegdepthBytes next(const SegdepthPose* pose = nullptr, SegdepthBytes source = {}) {
        SegdepthFrame frame{};
        frame.depth = depth();
        frame.time = 40000 * frames_++;
        frame.poses = pose;
        frame.header = source;
        SegdepthPacket packet{};
        SegdepthPicture picture{};
        REQUIRE(segdepth_encode(encoder_, &frame, &packet) == SEGDEPTH_OK);
        REQUIRE(segdepth_decode(decoder_, packet.bytes, &picture) == SEGDEPTH_OK);
        return picture.header;
    }

private:
    DepthPlane depth_{kViewWidth, kViewHeight, 2000};
    SegdepthEncoder* encoder_ = nullptr;
    SegdepthDecoder* decoder_ = nullptr;
    std::int64_t frames_ = 0;
};

std::map<std::string, std::string> tags_of(SegdepthBytes header) {
    std::map<std::string, std::string> tags;
    const auto add = [](void* all, const char* name, const char* value) {
        static_cast<std::map<std::string, std::string>*>(all)->emplace(name, value);
    };
    REQUIRE(segdepth_camera_tags(header, add, &tags) == SEGDEPTH_OK);
    return tags;
}

SegdepthCamera pinhole() {
    SegdepthCamera camera{};
    camera.fx = camera.fy = 20;
    camera.cx = 5;
    camera.cy = 6;
    return camera;
}

// At (1, 2, 3), looking along the world's x.
constexpr SegdepthPose kPose{{0, 0, 1, 0, 1, 0, -1, 0, 0}, {1, 2, 3}};

TEST(a_camera_from_memory_comes_back) {
    SegdepthCamera camera = pinhole();
    camera.fx = 20.123456789012;
    camera.lens = SEGDEPTH_LENS_BROWN_CONRADY;
    camera.distortion[3] = 1.0 / 3;
    camera.pose = kPose;
    SegdepthEncoderSettings given = settings();
    given.camera = &camera;
    RoundTrip trip(given);
    const SegdepthBytes header = trip.next();
    SegdepthCamera read{};
    REQUIRE(segdepth_read_camera(header, 0, &read) == SEGDEPTH_OK);
    REQUIRE(read.fx == camera.fx && read.width == kViewWidth && read.lens == camera.lens);
    REQUIRE(std::ranges::equal(read.distortion, camera.distortion) &&
            std::ranges::equal(read.pose.rotation, kPose.rotation));
    REQUIRE(segdepth_read_camera(header, 1, &read) == SEGDEPTH_ERROR_ARGUMENT);
    REQUIRE(segdepth_read_pose(header, 0, &read.pose) == SEGDEPTH_SKIPPED);

    auto tags = tags_of(header);
    REQUIRE(tags["camera.0.fx"] == "20.123456789012" && tags["camera.0.lens"] == "brown_conrady");
    REQUIRE(std::stod(tags["camera.0.p2"]) == 1.0 / 3 && tags["camera.0.rotation"] == "0 0 1 0 1 0 -1 0 0");

    camera.fy = -1;
    SegdepthEncoder* encoder = nullptr;
    REQUIRE(segdepth_encoder_open(&encoder, &given) == SEGDEPTH_ERROR_ARGUMENT);
}

TEST(poses_travel_with_their_frames_and_survive_coding_again) {
    const TextFile list("0.00 5 0 0 0 0 0 1\n0.04 6 0 0 0 0 0 1\n0.08 7 0 0 0 0 0 1\n");
    SegdepthEncoderSettings given = settings();
    given.pose_file = list.path();
    RoundTrip first(given);
    given = settings();
    given.source_header = first.header();
    RoundTrip second(given);
    for (const char* position : {"5 0 0", "1 2 3", "7 0 0", ""}) {
        const SegdepthBytes header = first.next(position[0] == '1' ? &kPose : nullptr);
        REQUIRE(tags_of(header)["camera.0.position"] == position);
        REQUIRE(tags_of(second.next(nullptr, header))["camera.0.position"] == position);
    }
}

TEST(depth_becomes_points) {
    const SegdepthCamera camera = pinhole();
    SegdepthEncoderSettings given = settings();
    given.camera = &camera;
    RoundTrip trip(given);
    const SegdepthBytes header = trip.next(&kPose);
    const SegdepthImage depth = trip.depth();
    std::vector<std::array<float, 3>> points(kViewWidth * kViewHeight);
    const auto& right = points[6 * kViewWidth + 15];
    REQUIRE(segdepth_points(header, 0, &depth, 0, points[0].data()) == SEGDEPTH_OK);
    REQUIRE(std::isnan(points[0][2]) && right == std::array<float, 3>{1, 0, 2});
    REQUIRE(segdepth_points(header, 0, &depth, 1, points[0].data()) == SEGDEPTH_OK);
    REQUIRE(right == std::array<float, 3>{3, 2, 2});
}

TEST(miv_says_what_zero_and_full_scale_mean_above_8_bits) {
    const TextFile file(R"({"cameras": [{"Name": "a", "Projection": "Perspective", "Position": [0, 0, 0],
        "Rotation": [0, 0, 0], "Resolution": [16, 12], "Focal": [20, 20], "Principle_point": [8, 6],
        "Depth_range": [1, 9], "BitDepthDepth": 12}]})");
    SegdepthEncoderSettings given = settings();
    given.camera_file = file.path();
    const auto info = [&] {
        SegdepthInfo result{};
        REQUIRE(segdepth_read_header(RoundTrip(given).header(), &result) == SEGDEPTH_OK);
        return result;
    };
    REQUIRE(info().invalid == SEGDEPTH_INVALID_NONE && info().meaning.unit == 1.0 / 4095);
    given.meaning.kind = SEGDEPTH_KIND_DISTANCE;
    REQUIRE(info().invalid == 0);
}

}  // namespace
}  // namespace segdepth::test
