// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/stream_header.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "format/packet/camera_syntax.h"
#include "format/values/real_field.h"
#include "segdepth/types.h"

namespace segdepth {
namespace {

constexpr std::array<std::uint8_t, 2> kMagic{'S', 'D'};
constexpr std::size_t kVersionOffset = kMagic.size();

enum Flag : unsigned {
    kGuided = 1,
    kInvalid = 2,
    kStep = 4,
    kUnit = 8,
    kNear = 16,
    kFar = 32,
    kCameras = 64,
    kFlagsOfVersion1 = 127,
    kFloatBits = 128,
    kOtherInvalid = 256,
    kLimitedRange = 512,
    kPoses = 1024,
    kKnownFlags = 2047,
};

const char* find_defect(const DepthMeaning& meaning) {
    if (!(meaning.unit >= 0) || std::isinf(meaning.unit)) return "`unit` must be a finite number above 0";
    if (!(meaning.znear >= 0) || std::isinf(meaning.znear)) return "`znear` must be a finite number above 0";
    if (!(meaning.zfar >= 0)) return "`zfar` must be above 0";
    if (meaning.zfar > 0 && meaning.znear >= meaning.zfar) return "`znear` must be less than `zfar`";
    return nullptr;
}

// The optional numbers, in the order of the syntax. Each is present when it is not 0.
template <class Header, class Visit>
void for_each_number(Header& header, const Visit& visit) {
    visit(kStep, header.step);
    visit(kUnit, header.meaning.unit);
    visit(kNear, header.meaning.znear);
    visit(kFar, header.meaning.zfar);
}

std::uint64_t read_preamble(ByteReader& in, int& version) {
    check_stream(in.remaining() > 0, "the stream header (extradata) is missing");
    check_stream(std::ranges::equal(in.bytes(kMagic.size()), kMagic), "this is not a segdepth stream header");
    version = in.byte();
    if (version < 1 || version > kNewestVersion) {
        throw Error(Fault::unsupported,
                    "the stream has format version " + std::to_string(version) + "; it needs a newer segdepth");
    }
    const std::uint64_t flags = in.varint();
    if (flags & ~std::uint64_t{version == 1 ? kFlagsOfVersion1 : kKnownFlags}) {
        throw Error(Fault::unsupported, "the stream uses tools that this version lacks; it needs a newer segdepth");
    }
    return flags;
}

void read_other_invalid(ByteReader& in, StreamHeader& header) {
    const PictureFormat& format = header.format;
    const int count = in.varint_up_to(kMaxOtherInvalid, "too many 'no reading' values");
    for (int i = 0; i < count; ++i) {
        const float value =
            header.is_float()
                ? float_of(static_cast<Word>(in.little_endian(sizeof(Word))))
                : static_cast<float>(in.varint_up_to(format.max_value(), "impossible 'no reading' value"));
        check_stream(std::isfinite(value) && format.invalid >= 0, "impossible 'no reading' value");
        header.other_invalid.push_back(value);
    }
}

void write_other_invalid(Bytes& out, const StreamHeader& header) {
    put_varint(out, header.other_invalid.size());
    for (const float value : header.other_invalid) {
        if (header.is_float()) {
            put_little_endian(out, word_of(value), sizeof(Word));
        } else {
            put_varint(out, static_cast<std::uint64_t>(value));
        }
    }
}

// All but the guarantee, which is last.
StreamHeader read_fields(ByteReader& in) {
    StreamHeader header;
    PictureFormat& format = header.format;
    const std::uint64_t flags = read_preamble(in, format.version);
    header.guided = flags & kGuided;
    for (int* field : {&format.width, &format.height, &format.views, &format.bit_depth}) {
        *field = in.varint_up_to(1 << 30, "impossible picture format");
    }
    check_limits(format.width, format.height, format.views);
    check_stream(format.bit_depth >= 8 && format.bit_depth <= 16, "impossible bit depth");
    header.meaning.kind = static_cast<DepthKind>(in.varint_up_to(SEGDEPTH_KIND_DISPARITY, "unknown kind of depth"));
    if (flags & kInvalid) format.invalid = in.varint_up_to(format.max_value(), "impossible 'no reading' value");
    for_each_number(header, [&](Flag flag, double& number) {
        if (!(flags & flag)) return;
        number = read_real(in);
        check_stream(number > 0, "impossible step, unit or plane");
    });
    check_stream(!find_defect(header.meaning), "impossible unit or planes");
    if (flags & kStep) {
        check_stream(header.step >= kLeastStep && header.step <= kGreatestStep, "impossible step");
        header.float_bits = 32;
    }
    if (flags & kCameras) {
        format.cameras = read_cameras(in, format.views, format.version);
        check_stream(std::ssize(format.cameras) == format.views, "a view lacks its camera");
    }
    if (flags & kFloatBits) {
        header.float_bits = in.byte();
        check_stream(header.step == 0 && (header.float_bits == 16 || header.float_bits == 32), "impossible floats");
    }
    check_stream(!header.is_float() || (format.bit_depth == 16 && format.invalid == 0),
                 "impossible format for float depth");
    if (flags & kOtherInvalid) read_other_invalid(in, header);
    header.limited_range = flags & kLimitedRange;
    if (flags & kPoses) header.poses = read_poses(in, format.views);
    return header;
}

}  // namespace

void check_limits(int width, int height, int views) {
    if (width < 1 || height < 1 || width > SEGDEPTH_MAX_SIDE || height > SEGDEPTH_MAX_SIDE) {
        throw Error(Fault::unsupported, "a view of " + std::to_string(width) + "x" + std::to_string(height) +
                                            " is outside the limits of 1x1 to 8192x8192; crop or tile it");
    }
    if (views < 1 || views > SEGDEPTH_MAX_VIEWS) throw Error(Fault::unsupported, "a stream holds 1 to 16 views");
    if (height * views > SEGDEPTH_MAX_ROWS || std::int64_t{width} * height * views > SEGDEPTH_MAX_PIXELS) {
        throw Error(Fault::unsupported,
                    "the stacked views exceed the limit of 65535 rows or 2^27 pixels; "
                    "spread them over several streams");
    }
}

void check_meaning(const DepthMeaning& meaning) {
    if (const char* defect = find_defect(meaning)) throw Error(Fault::invalid_argument, defect);
}

Bytes write_stream_header(const StreamHeader& header) {
    const PictureFormat& format = header.format;
    unsigned flags = 0;
    if (header.guided) flags |= kGuided;
    if (format.invalid >= 0) flags |= kInvalid;
    if (!format.cameras.empty()) flags |= kCameras;
    for_each_number(header, [&](Flag flag, double number) {
        if (number != 0) flags |= flag;
    });
    if (header.float_bits > 0 && header.step == 0) flags |= kFloatBits;
    if (!header.other_invalid.empty()) flags |= kOtherInvalid;
    if (header.limited_range) flags |= kLimitedRange;
    if (!header.poses.empty()) flags |= kPoses;
    const bool needs_version_2 = flags > kFlagsOfVersion1 || !header.guarantee.empty();
    const int version = std::max(format.version, needs_version_2 ? 2 : 1);

    Bytes out(kMagic.begin(), kMagic.end());
    out.push_back(version);
    put_varint(out, flags);
    for (const int field : {format.width, format.height, format.views, format.bit_depth}) put_varint(out, field);
    put_varint(out, static_cast<int>(header.meaning.kind));
    if (flags & kInvalid) put_varint(out, format.invalid);
    for_each_number(header, [&](Flag flag, double number) {
        if (flags & flag) put_real(out, number);
    });
    if (flags & kCameras) write_cameras(out, format.cameras);
    if (flags & kFloatBits) out.push_back(header.float_bits);
    if (flags & kOtherInvalid) write_other_invalid(out, header);
    if (flags & kPoses) write_poses(out, header.poses);
    if (version >= 2) write_guarantee(out, header.guarantee);
    return out;
}

Bytes write_unguided_header(StreamHeader header) {
    header.guided = false;
    return write_stream_header(header);
}

StreamHeader read_stream_header(ByteSpan bytes) {
    ByteReader in(bytes);
    StreamHeader header = read_fields(in);
    if (header.format.version >= 2) header.guarantee = read_guarantee(in);
    check_stream(std::ranges::all_of(in.rest(), [](int byte) { return byte == 0; }), "bytes follow the stream header");
    return header;
}

Bytes stream_identity(ByteSpan header) {
    ByteReader in(header);
    read_fields(in);
    Bytes identity(header.begin(), header.end() - static_cast<std::ptrdiff_t>(in.remaining()));
    identity[kVersionOffset] = 1;
    return identity;
}

ValueFormat value_format(const StreamHeader& header) {
    return {header.is_float(), header.format.max_value(), header.format.invalid, header.other_invalid, header.step};
}

PictureFormat coding_format(const StreamHeader& header) {
    PictureFormat format = header.format;
    format.meaning = header.meaning;
    if (header.step == 0) {
        // The samples of such floats are on no scale that a camera knows.
        if (header.is_float()) format.cameras.clear();
        return format;
    }
    const auto count_in_steps = [&](DepthMeaning& meaning) {
        meaning.unit = (meaning.unit > 0 ? meaning.unit : 1) * header.step;
    };
    count_in_steps(format.meaning);
    for (Camera& camera : format.cameras) {
        count_in_steps(camera.meaning);
        check_stream(!find_defect(camera), "a camera's unit does not suit the step");
    }
    return format;
}

}  // namespace segdepth
