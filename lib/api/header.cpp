// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's version, and what can be read without a decoder.
#include "api/barrier.h"
#include "api/promises.h"
#include "description/value_text.h"
#include "format/packet/packet.h"
#include "image/depth_image.h"
#include "segdepth/segdepth.h"

using namespace segdepth;

const char* segdepth_version(void) { return SEGDEPTH_VERSION; }

SegdepthStatus segdepth_read_header(SegdepthBytes header, SegdepthInfo* info) {
    return guarded([&] {
        const StreamHeader stream = read_stream_header(from_api(header));
        const PictureFormat& format = stream.format;
        const SegdepthProfile one_view = stream.guided ? SEGDEPTH_PROFILE_GUIDED : SEGDEPTH_PROFILE_PLAIN;
        required(info) = {
            .profile = format.views > 1 ? SEGDEPTH_PROFILE_MULTIVIEW : one_view,
            .width = format.width,
            .height = format.height,
            .views = format.views,
            .bit_depth = format.bit_depth,
            .invalid = format.invalid,
            .step = stream.step,
            .meaning = to_api(stream.meaning),
            .cameras = static_cast<int>(format.cameras.size()),
            .version = format.version,
            .float_bits = stream.float_bits,
            .limited_range = stream.limited_range,
            .lossless = stream.lossless(),
            .max_error = stream.guarantee.max_error,
            .has_tolerance = !stream.guarantee.tolerance.empty(),
            .reserved = {},
        };
    });
}

SegdepthStatus segdepth_header_text(SegdepthBytes header, SegdepthText which, char* text, size_t size) {
    return guarded([&] {
        if (static_cast<unsigned>(which) > SEGDEPTH_TEXT_TOLERANCE) {
            throw Error(Fault::invalid_argument, "unknown part of a header");
        }
        const StreamHeader stream = read_stream_header(from_api(header));
        const std::string result =
            which == SEGDEPTH_TEXT_INVALID ? invalid_values_text(stream) : tolerance_text(stream);
        if (result.size() >= size) {
            throw Error(Fault::invalid_argument, "the text does not fit; give SEGDEPTH_MAX_TEXT bytes");
        }
        std::copy_n(result.c_str(), result.size() + 1, &required(text));
    });
}

SegdepthStatus segdepth_check_source(SegdepthBytes header, const SegdepthImage* decoded, const SegdepthImage* source) {
    return guarded([&] {
        const StreamHeader stream = read_stream_header(from_api(header));
        const auto values_of = [&](const SegdepthImage& image) {
            WordPlane values(stream.format.width, stream.format.height * stream.format.views);
            if (stream.is_float()) {
                import_float_bits(image, values.view());
            } else {
                DepthPlane samples(values.width(), values.height());
                import_depth(image, samples.view());
                std::copy_n(samples.data(), samples.area(), values.data());
            }
            return values;
        };
        const WordPlane before = values_of(required(source));
        const WordPlane after = values_of(required(decoded));
        check_promises(stream, before.view(), after.view());
    });
}

SegdepthStatus segdepth_inspect_packet(SegdepthBytes packet, SegdepthPacketInfo* info) {
    return guarded([&] {
        required(info) = {};
        const Packet start = read_packet_start(from_api(packet));
        if (!start.header.empty()) PacketChain(stream_identity(start.header)).open(from_api(packet));
        info->key = start.key;
        info->header = to_api(start.header);
    });
}
