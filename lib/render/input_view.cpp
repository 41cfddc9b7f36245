// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/input_view.h"

#include <cmath>
#include <string>

#include "image/depth_image.h"
#include "image/image.h"

namespace segdepth {

DepthReading DepthReading::completed() const {
    const auto require = [](bool holds, const char* remedy) {
        if (!holds) throw Error(Fault::invalid_argument, remedy);
    };
    require(invalid >= SEGDEPTH_INVALID_AUTO, "`invalid` must be a sample value, none or auto");
    require(sky >= 0, "`sky` must be a depth value above 0, or infinity");
    check_meaning(meaning);
    DepthReading result = *this;
    if (near_zero) {
        require(meaning.kind == DepthKind::unknown || meaning.kind == DepthKind::inverse,
                "`near_zero` is for relative depth, so leave out `kind`");
        result.meaning.kind = DepthKind::inverse;
        if (invalid == SEGDEPTH_INVALID_AUTO) result.invalid = SEGDEPTH_INVALID_NONE;
    }
    if (sky > 0) {
        if (result.meaning.kind == DepthKind::unknown) result.meaning.kind = DepthKind::distance;
        require(result.meaning.kind == DepthKind::distance,
                "`sky` is for distances. In other depth the far plane is the sky");
    }
    return result;
}

std::string size_text(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

void check_view_size(int width, int height) { check_limits(width, height, 1); }

void check_single_view(const StreamHeader& header) {
    if (header.format.views == 1) return;
    throw Error(Fault::invalid_argument,
                "the depth holds several views in one picture: split them with `finisher`=views=" +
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
    if (camera() && !header->poses.empty()) header->format.cameras.front().set_pose(header->poses.front());
    // A conversion to another sample type has rescaled the values.
    const bool same_type =
        depth->is_float ? header->is_float() : !header->is_float() && header->format.bit_depth == depth->bit_depth;
    if (same_type) return;
    header->meaning.unit = 0;
    header->other_invalid.clear();
    for (Camera& stored : header->format.cameras) stored.meaning.unit = 0;
    header->format.invalid = header->format.invalid == 0 ? 0 : -1;
}

void InputView::check_shapes(Warnings& warnings) const {
    // Estimators round their sizes to multiples of up to 32, which changes a shape by a few percent.
    constexpr double kMostStretch = 1.07;
    const double stretch =
        static_cast<double>(depth->width) * colour->height / (static_cast<double>(depth->height) * colour->width);
    if (std::max(stretch, 1 / stretch) <= kMostStretch) return;
    warnings.raise(WarningTopic::shapes, "the depth (" + size_text(depth->width, depth->height) + ") and the colour (" +
                                             size_text(colour->width, colour->height) +
                                             ") differ in shape, and the depth is stretched to fit. If one was turned "
                                             "or cropped, do the same to the other");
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

std::vector<float> InputView::other_invalid(int stated) const {
    return header && stated == SEGDEPTH_INVALID_AUTO ? header->other_invalid : std::vector<float>{};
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
