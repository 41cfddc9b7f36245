// SPDX-License-Identifier: LGPL-2.1-or-later
// Stream headers, in each of their roles: as extradata, as tags, and as the description of depth that is coded again or
// turned into points.
#include <array>
#include <cstdlib>

#include "description/description.h"
#include "format/packet/stream_header.h"
#include "support/images.h"

using namespace segdepth;

namespace {

void describe(SegdepthBytes header) {
    std::array<char, SEGDEPTH_MAX_TEXT> text{};
    for (const SegdepthText which : {SEGDEPTH_TEXT_INVALID, SEGDEPTH_TEXT_TOLERANCE}) {
        if (segdepth_header_text(header, which, text.data(), text.size()) != SEGDEPTH_OK) std::abort();
    }
    const auto ignore = [](void*, const char*, const char*) {};
    if (segdepth_camera_tags(header, ignore, nullptr) == SEGDEPTH_ERROR_SYSTEM) std::abort();
}

void find_points(SegdepthBytes header, const PictureFormat& format) {
    if (format.width * format.height > 64) return;
    DepthPlane depth(format.width, format.height, 200);
    const SegdepthImage image = test::image_of(depth, std::max(format.bit_depth, 9));
    std::vector<float> points(3 * depth.area());
    if (segdepth_points(header, 0, &image, 1, points.data()) == SEGDEPTH_ERROR_SYSTEM) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const ByteSpan bytes(data, size);
    StreamHeader header;
    try {
        header = read_stream_header(bytes);
        coding_format(header);
    } catch (const Error&) {
        return 0;
    }

    describe({data, size});
    find_points({data, size}, header.format);

    // Whatever was read can be written, whole or view by view, and read again: nothing below may throw.
    const Bytes written = write_stream_header(header);
    if (write_stream_header(read_stream_header(written)) != written) std::abort();
    std::vector<StreamHeader> views;
    views.reserve(header.format.views);
    for (int view = 0; view < header.format.views; ++view) {
        views.push_back(read_stream_header(write_stream_header(view_header(header, view))));
    }
    read_stream_header(write_stream_header(stack_headers(views)));
    const InputFormat other{16, 16, 12, size % 2 == 0};
    read_stream_header(write_stream_header(inherit_header(write_unguided_header(header), other, [](const auto&) {})));
    return 0;
}
