// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/drawing.h"

#include <limits>

#include "base/error.h"
#include "image/depth_image.h"

namespace segdepth {
namespace {

void require_bit_depth(const SegdepthImage& image, int bit_depth) {
    if (image.bit_depth != bit_depth) {
        throw Error(Fault::invalid_argument, "the output image must have " + std::to_string(bit_depth) + " bits");
    }
}

void draw_labels(LabelView labels, const SegdepthImage& image) {
    require_bit_depth(image, 16);
    DepthPlane out(labels.width, labels.height);
    for (int y = 0; y < labels.height; ++y) std::copy_n(labels.row(y), labels.width, out.row(y));
    export_depth(DepthView(out.view()), image);
}

template <class T, class Contrast>
void draw_partition(View<const T> depth, LabelView labels, const Contrast& contrast, const SegdepthImage& image) {
    Plane<T> out(depth.width, depth.height);
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
            const bool border = labels(x, y) != labels.clamped(x + 1, y) || labels(x, y) != labels.clamped(x, y + 1);
            out(x, y) = border ? contrast(depth(x, y)) : depth(x, y);
        }
    }
    export_depth(View<const T>(out.view()), image);
}

template <class T, class Contrast>
void draw_any(View<const T> depth, LabelView labels, SegdepthDraw what, const Contrast& contrast,
              const SegdepthImage& image) {
    switch (what) {
        case SEGDEPTH_DRAW_DEPTH:
            export_depth(depth, image);
            return;
        case SEGDEPTH_DRAW_PARTITION:
            draw_partition(depth, labels, contrast, image);
            return;
        case SEGDEPTH_DRAW_LABELS:
            draw_labels(labels, image);
            return;
    }
    throw Error(Fault::invalid_argument, "unknown thing to draw");
}

}  // namespace

void draw_picture(DepthView depth, int bit_depth, LabelView labels, SegdepthDraw what, const SegdepthImage& image) {
    if (what != SEGDEPTH_DRAW_LABELS) require_bit_depth(image, bit_depth);
    const auto white = static_cast<Sample>((1 << bit_depth) - 1);
    draw_any(
        depth, labels, what, [white](Sample sample) { return sample > white / 2 ? Sample{0} : white; }, image);
}

void draw_picture(View<const float> depth, LabelView labels, SegdepthDraw what, const SegdepthImage& image) {
    draw_any(
        depth, labels, what, [](float) { return std::numeric_limits<float>::quiet_NaN(); }, image);
}

}  // namespace segdepth
