// SPDX-License-Identifier: LGPL-2.1-or-later
#include "model/picture.h"

#include <algorithm>

#include "model/depth_scale.h"

namespace segdepth {

bool larger_is_nearer(const PictureFormat& format) {
    const DepthKind kind = format.meaning.kind;
    return kind == DepthKind::unknown ? format.bit_depth == 8 : kind != DepthKind::distance;
}

bool has_cameras(const PictureFormat& format) {
    return std::ssize(format.cameras) == format.views && std::ranges::all_of(format.cameras, DepthScale::known_for);
}

}  // namespace segdepth
