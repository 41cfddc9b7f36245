// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's point clouds.
#include "render/points.h"

#include "api/barrier.h"
#include "segdepth/cameras.h"

using namespace segdepth;

SegdepthStatus segdepth_points(SegdepthBytes header, int view, const SegdepthImage* depth, int world, float* xyz) {
    return guarded(
        [&] { find_points(read_stream_header(from_api(header)), view, required(depth), world != 0, &required(xyz)); });
}
