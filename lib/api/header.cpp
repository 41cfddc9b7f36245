// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's version and stream headers.
#include "api/barrier.h"
#include "format/packet/stream_header.h"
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
            .reserved = {},
        };
    });
}
