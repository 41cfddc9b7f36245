// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/camera_syntax.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace segdepth {
namespace {

// Calibrations are published as short decimals, and neighbouring cameras share many. So numbers travel in groups,
// each with one of these modes or a count of decimal places.
constexpr int kBinary = 1;
constexpr int kWholeNumbers = 2;
constexpr int kMostPlaces = 15;
constexpr double kMostDigits = 9e15;  // below 2^53, so exact as a double

constexpr int kWorldZ = 1 << 6;
constexpr int kNewSize = 1 << 7;
constexpr int kLensShift = 8;  // two bits, from format 2 on

using Group = std::vector<double*>;

Group group_of(std::span<double> values) {
    Group group;
    for (double& value : values) group.push_back(&value);
    return group;
}

Group group_of(Matrix3& matrix) {
    Group group;
    for (Vector3& row : matrix) {
        for (double& value : row) group.push_back(&value);
    }
    return group;
}

Group coefficients_of(Lens& lens) { return group_of(std::span(lens.coefficients).first(lens.size())); }

std::array<Group, 8> groups_of(Camera& camera) {
    Intrinsics& k = camera.intrinsics;
    return {{{&k.fx, &k.fy, &k.cx, &k.cy},
             {&k.skew},
             group_of(camera.rotation),
             group_of(camera.position),
             {&camera.meaning.unit},
             {&camera.meaning.znear},
             {&camera.meaning.zfar},
             {&camera.focal_baseline, &camera.disparity_offset}}};
}

double power_of_ten(int places) {
    double power = 1;
    for (int i = 0; i < places; ++i) power *= 10;
    return power;
}

double digits_of(double value, double power) { return std::floor(value * power + 0.5); }

bool equal_values(const Group& group, const Group& other) {
    return std::ranges::equal(group, other, [](const double* a, const double* b) { return *a == *b; });
}

int mode_for(const Group& group) {
    for (int places = 0; places <= kMostPlaces; ++places) {
        const double power = power_of_ten(places);
        const auto exact = [power](const double* value) {
            const double digits = digits_of(*value, power);
            return std::abs(digits) <= kMostDigits && digits / power == *value;
        };
        if (std::ranges::all_of(group, exact)) return kWholeNumbers + places;
    }
    return kBinary;
}

void write_group(Bytes& out, const Group& group) {
    const int mode = mode_for(group);
    out.push_back(static_cast<std::uint8_t>(mode));
    for (const double* value : group) {
        if (mode == kBinary) {
            put_little_endian(out, std::bit_cast<std::uint64_t>(*value), 8);
        } else {
            const auto digits = static_cast<std::int64_t>(digits_of(*value, power_of_ten(mode - kWholeNumbers)));
            put_varint(out, static_cast<std::uint64_t>(digits < 0 ? -2 * digits - 1 : 2 * digits));
        }
    }
}

void read_group(ByteReader& in, const Group& group) {
    const int mode = in.byte();
    check_stream(mode >= kBinary && mode <= kWholeNumbers + kMostPlaces, "unknown form of camera numbers");
    for (double* value : group) {
        if (mode == kBinary) {
            *value = std::bit_cast<double>(in.little_endian(8));
        } else {
            const std::uint64_t folded = in.varint();
            check_stream(folded < std::uint64_t{1} << 54, "camera number too long");
            const auto half = static_cast<std::int64_t>(folded >> 1);
            *value = static_cast<double>((folded & 1) != 0 ? -half - 1 : half) / power_of_ten(mode - kWholeNumbers);
        }
    }
}

void write_camera(Bytes& out, Camera camera, Camera previous) {
    const bool new_size = camera.width != previous.width || camera.height != previous.height;
    put_varint(out, camera.name.size());
    out.insert(out.end(), camera.name.begin(), camera.name.end());
    put_varint(out, static_cast<int>(camera.meaning.kind) | static_cast<int>(camera.row_origin) << 2 |
                        static_cast<int>(camera.zero_sample) << 4 | (camera.world_z ? kWorldZ : 0) |
                        (new_size ? kNewSize : 0) | static_cast<int>(camera.lens.model) << kLensShift);
    if (new_size) {
        put_varint(out, camera.width);
        put_varint(out, camera.height);
    }
    const auto groups = groups_of(camera);
    const auto earlier = groups_of(previous);
    const std::size_t changed_at = out.size();
    out.push_back(0);
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if (equal_values(groups[i], earlier[i])) continue;
        out[changed_at] |= 1U << i;
        write_group(out, groups[i]);
    }
    if (camera.lens.size() > 0) write_group(out, coefficients_of(camera.lens));
}

// `camera` arrives as the previous one.
void read_camera(ByteReader& in, int version, Camera& camera) {
    const ByteSpan name = in.block();
    camera.name.assign(name.begin(), name.end());
    const int flags = in.varint_up_to(((version >= 2 ? 4 : 1) << kLensShift) - 1, "unknown camera flags");
    const int origin = flags >> 2 & 3;
    const int zero = flags >> 4 & 3;
    check_stream(origin < 3 && zero < 3, "unknown camera flags");
    camera.meaning.kind = static_cast<DepthKind>(flags & 3);
    camera.row_origin = static_cast<RowOrigin>(origin);
    camera.zero_sample = static_cast<ZeroSample>(zero);
    camera.world_z = (flags & kWorldZ) != 0;
    if ((flags & kNewSize) != 0) {
        camera.width = in.varint_up_to(kMaxCameraSide, "camera too wide");
        camera.height = in.varint_up_to(kMaxCameraSide, "camera too tall");
    }
    const unsigned changed = in.byte();
    const auto groups = groups_of(camera);
    for (std::size_t i = 0; i < groups.size(); ++i) {
        if ((changed >> i & 1) != 0) read_group(in, groups[i]);
    }
    camera.lens = {static_cast<LensModel>(flags >> kLensShift), {}};
    if (camera.lens.size() > 0) read_group(in, coefficients_of(camera.lens));
    const char* defect = find_defect(camera);
    check_stream(defect == nullptr, defect);
}

}  // namespace

void write_cameras(Bytes& out, std::span<const Camera> cameras) {
    put_varint(out, cameras.size());
    Camera previous;
    for (const Camera& camera : cameras) {
        if (const char* defect = find_defect(camera)) {
            throw Error(Fault::invalid_argument, "camera '" + camera.name + "': " + defect);
        }
        write_camera(out, camera, previous);
        previous = camera;
    }
}

std::vector<Camera> read_cameras(ByteReader& in, int most, int version) {
    const int count = in.varint_up_to(most, "too many cameras");
    std::vector<Camera> cameras;
    Camera camera;
    for (int i = 0; i < count; ++i) {
        read_camera(in, version, camera);
        cameras.push_back(camera);
    }
    return cameras;
}

void write_poses(Bytes& out, std::span<const Pose> poses) {
    for (Pose pose : poses) {
        if (const char* defect = find_defect(pose))
            throw Error(Fault::invalid_argument, std::string("pose: ") + defect);
        write_group(out, group_of(pose.rotation));
        write_group(out, group_of(pose.position));
    }
}

std::vector<Pose> read_poses(ByteReader& in, int views) {
    std::vector<Pose> poses(views);
    for (Pose& pose : poses) {
        read_group(in, group_of(pose.rotation));
        read_group(in, group_of(pose.position));
        const char* defect = find_defect(pose);
        check_stream(defect == nullptr, defect);
    }
    return poses;
}

}  // namespace segdepth
