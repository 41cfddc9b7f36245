// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/stream_header.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <string>

#include "format/packet/camera_syntax.h"
#include "segdepth/types.h"

namespace segdepth {
namespace {

constexpr std::array<std::uint8_t, 2> kMagic{'S', 'D'};
constexpr int kVersion = 1;

enum Flag : std::uint8_t {
    kGuided = 1,
    kInvalid = 2,
    kStep = 4,
    kUnit = 8,
    kNear = 16,
    kFar = 32,
    kCameras = 64,
    kKnownFlags = 127,
};

const char* find_defect(const DepthMeaning& meaning) {
    if (!(meaning.unit >= 0) || std::isinf(meaning.unit)) return "depth_unit must be a finite number above 0";
    if (!(meaning.znear >= 0) || std::isinf(meaning.znear)) return "znear must be a finite number above 0";
    if (!(meaning.zfar >= 0)) return "zfar must be above 0";
    if (meaning.zfar > 0 && meaning.znear >= meaning.zfar) return "znear must be less than zfar";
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

std::uint64_t read_preamble(ByteReader& in) {
    check_stream(in.remaining() > 0, "the stream header (extradata) is missing");
    check_stream(std::ranges::equal(in.bytes(kMagic.size()), kMagic), "this is not a segdepth stream header");
    const int version = in.byte();
    if (version != kVersion) {
        throw Error(Fault::unsupported,
                    "the stream has format version " + std::to_string(version) + "; it needs a newer segdepth");
    }
    const std::uint64_t flags = in.varint();
    if (flags & ~std::uint64_t{kKnownFlags}) {
        throw Error(Fault::unsupported, "the stream uses tools that this version lacks; it needs a newer segdepth");
    }
    return flags;
}

StreamHeader read_fields(ByteReader& in) {
    const std::uint64_t flags = read_preamble(in);
    StreamHeader header;
    PictureFormat& format = header.format;
    format.version = kVersion;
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
        number = std::bit_cast<double>(in.little_endian(8));
        check_stream(number > 0, "impossible step, unit or plane");
    });
    check_stream(!find_defect(header.meaning), "impossible unit or planes");
    if (flags & kStep) {
        check_stream(header.step >= kLeastStep && header.step <= kGreatestStep, "impossible step");
        check_stream(format.bit_depth == 16 && format.invalid == 0, "impossible format for float depth");
    }
    if (flags & kCameras) {
        format.cameras = read_cameras(in, format.views);
        check_stream(std::ssize(format.cameras) == format.views, "a view lacks its camera");
    }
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

    Bytes out(kMagic.begin(), kMagic.end());
    out.push_back(kVersion);
    put_varint(out, flags);
    for (const int field : {format.width, format.height, format.views, format.bit_depth}) put_varint(out, field);
    put_varint(out, static_cast<int>(header.meaning.kind));
    if (flags & kInvalid) put_varint(out, format.invalid);
    for_each_number(header, [&](Flag flag, double number) {
        if (flags & flag) put_little_endian(out, std::bit_cast<std::uint64_t>(number), 8);
    });
    if (flags & kCameras) write_cameras(out, format.cameras);
    return out;
}

Bytes write_unguided_header(StreamHeader header) {
    header.guided = false;
    return write_stream_header(header);
}

StreamHeader read_stream_header(ByteSpan bytes) {
    ByteReader in(bytes);
    StreamHeader header = read_fields(in);
    check_stream(std::ranges::all_of(in.rest(), [](int byte) { return byte == 0; }), "bytes follow the stream header");
    return header;
}

ByteSpan unpadded_header(ByteSpan bytes) {
    ByteReader in(bytes);
    read_fields(in);
    return bytes.first(bytes.size() - in.remaining());
}

PictureFormat coding_format(const StreamHeader& header) {
    PictureFormat format = header.format;
    format.meaning = header.meaning;
    if (header.step == 0) return format;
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
