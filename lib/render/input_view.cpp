// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/input_view.h"

#include <string>

#include "image/depth_image.h"
#include "image/image.h"

namespace segdepth {

void check_view_size(int width, int height) { check_limits(width, height, 1); }

void check_single_view(const StreamHeader& header) {
    if (header.format.views == 1) return;
    throw Error(Fault::invalid_argument,
                "the depth holds several views in one picture: split them with segdepthrecon=views=" +
                    std::to_string(header.format.views));
}

InputView::InputView(const SegdepthImage& depth_image, const SegdepthImage& colour_image, ByteSpan header_bytes)
    : depth(&depth_image), colour(&colour_image) {
    if (!header_bytes.empty()) header = read_stream_header(header_bytes);
    if (header) check_single_view(*header);
    for (const SegdepthImage* image : {depth, colour}) {
        check_image(*image);
        check_view_size(image->width, image->height);
    }
    if (!header) return;
    // A conversion to another sample type has rescaled the values.
    const bool same_type =
        depth->is_float ? header->step > 0 : header->step == 0 && header->format.bit_depth == depth->bit_depth;
    if (same_type) return;
    header->meaning.unit = 0;
    for (Camera& stored : header->format.cameras) stored.meaning.unit = 0;
    header->format.invalid = header->format.invalid == 0 ? 0 : -1;
}

const Camera* InputView::camera() const {
    return header && !header->format.cameras.empty() ? &header->format.cameras.front() : nullptr;
}

DepthMeaning InputView::meaning(const Camera* calibration, const DepthMeaning& stated) const {
    DepthMeaning result = calibration ? calibration->meaning : DepthMeaning{};
    if (header) result = overridden(result, header->meaning);
    result = overridden(result, stated);
    if (result.kind == DepthKind::unknown) {
        result.kind = depth->bit_depth == 8 ? DepthKind::inverse : DepthKind::distance;
    }
    if (depth->is_float && result.unit == 0) result.unit = 1;
    return result;
}

int InputView::invalid(const Camera* calibration, DepthKind kind, int stated) const {
    if (stated != SEGDEPTH_INVALID_AUTO) return stated;
    if (calibration && calibration->zero_sample == ZeroSample::no_reading) return 0;
    if (depth->is_float) return kind == DepthKind::distance ? 0 : -1;
    // A stream's 0 is only the encoder's default, and a camera file knows better.
    const bool zero_is_depth = calibration && calibration->zero_sample == ZeroSample::depth;
    if (header) return header->format.invalid == 0 && zero_is_depth ? -1 : header->format.invalid;
    // In inverse depth 0 is the far plane, where skies lie.
    return kind == DepthKind::inverse ? -1 : default_invalid(depth->bit_depth);
}

}  // namespace segdepth
