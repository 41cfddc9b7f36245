// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth as people have it (grey, luma, three equal channels, a grey palette) to plain samples and back.
// No value is ever rescaled. The planes have the image's size.
#pragma once

#include "base/plane.h"
#include "segdepth/types.h"

namespace segdepth {

// Throws Fault::invalid_argument for a colour-mapped picture, and for a value beyond the image's bit depth.
void import_depth(const SegdepthImage& image, View<Sample> samples);  // integer images
void import_depth(const SegdepthImage& image, View<float> values);    // float images

// The bits of each value as a single float.
void import_float_bits(const SegdepthImage& image, View<std::uint32_t> bits);

// Like import_depth(), but without a copy when the image is already plain 16-bit grey.
DepthView borrow_depth(const SegdepthImage& image, DepthPlane& storage);

// RGB gets equal channels, YUV neutral chroma, and a palette image a grey ramp.
void export_depth(DepthView samples, const SegdepthImage& image);
void export_depth(View<const float> values, const SegdepthImage& image);

// The value that means "no reading" when nobody has named one.
constexpr int default_invalid(int bit_depth) { return bit_depth > 8 ? 0 : -1; }

}  // namespace segdepth
