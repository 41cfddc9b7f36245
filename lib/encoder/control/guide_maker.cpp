// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/guide_maker.h"

#include "image/colour_image.h"
#include "image/depth_image.h"

namespace segdepth {

GuideMaker::GuideMaker(const InputFormat& view, std::span<const ByteSpan> sources, const HeaderOverrides& overrides,
                       int threads, const Warn& warn)
    : view_(view), views_(static_cast<int>(sources.size())), pool_(threads) {
    std::vector<StreamHeader> headers;
    headers.reserve(sources.size());
    for (const ByteSpan source : sources) headers.push_back(inherit_header(source, view, warn));
    StreamHeader header = stack_headers(headers);
    header.guided = true;
    apply_overrides(overrides, header);
    header_ = write_stream_header(header);
}

ByteSpan GuideMaker::pack(std::span<const SegdepthColour> colour, bool key) {
    guide_.key = key;
    guide_.colour.resize(colour.size());
    pool_.run(static_cast<int>(colour.size()), [&](int view) {
        import_colour(colour[view].image, view_.width, view_.height, guide_.colour[view]);
        guide_.timing[view] = {std::clamp(colour[view].time, -kMaxTime, kMaxTime),
                               std::clamp<std::int64_t>(colour[view].reach, 0, kMaxTime)};
    });
    write_guide(packed_, guide_);
    return packed_;
}

void GuideMaker::stack(std::span<const SegdepthImage> views, const SegdepthImage& stacked) {
    const auto has_our_depth = [&](const SegdepthImage& image) {
        // Half floats fit into single ones, but not the reverse.
        return view_.is_float ? image.is_float && image.bit_depth <= stacked.bit_depth
                              : image.bit_depth == view_.bit_depth;
    };
    if (!std::ranges::all_of(views, has_our_depth) || !has_our_depth(stacked)) {
        throw Error(Fault::invalid_argument,
                    "all views must have the same bit depth; put the others in their own stream");
    }
    if (view_.is_float) {
        stack_through(floats_, views, stacked);
    } else {
        stack_through(samples_, views, stacked);
    }
}

template <class T>
void GuideMaker::stack_through(Plane<T>& plane, std::span<const SegdepthImage> views, const SegdepthImage& stacked) {
    plane.resize(view_.width, view_.height * views_);
    pool_.run(views_,
              [&](int view) { import_depth(views[view], plane.view().rows(view * view_.height, view_.height)); });
    export_depth(View<const T>(plane.view()), stacked);
}

}  // namespace segdepth
