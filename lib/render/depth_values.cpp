// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/depth_values.h"

#include <cmath>
#include <string>

#include "base/error.h"
#include "image/depth_image.h"
#include "render/depth_kernels.h"

namespace segdepth {

void DepthValues::read(const SegdepthImage& image, int invalid, float sky) {
    has_sky_ = sky > 0;
    if (has_sky_ && static_cast<float>(invalid) >= sky) invalid = -1;
    values_.resize(image.width, image.height);
    invalid_ = invalid;
    has_holes_ = false;
    if (!image.is_float) {
        if (invalid >= 1 << image.bit_depth) {
            throw Error(Fault::invalid_argument, "`invalid`=" + std::to_string(invalid) + " does not fit the depth's " +
                                                     std::to_string(image.bit_depth) + " bits");
        }
        const DepthView samples = borrow_depth(image, samples_);
        for (int y = 0; y < image.height; ++y) {
            has_holes_ |= depth_kernels().widen_samples(samples.row(y), image.width, invalid, values_.row(y));
        }
        return;
    }
    import_depth(image, values_.view());
    blank_ = std::numeric_limits<float>::infinity();
    for (std::size_t i = 0; i < values_.area(); ++i) {
        float& value = values_[i];
        if (has_sky_ && value > kEndless) value = kEndless;
        if (std::isfinite(value) && (invalid < 0 || value != static_cast<float>(invalid))) continue;
        if (!has_holes_) blank_ = value;
        has_holes_ = true;
        value = kNoDepth;
    }
}

void DepthValues::write(View<const float> values, const SegdepthImage& image) {
    if (image.is_float) {
        floats_.resize(values.width, values.height);
        for (int y = 0; y < values.height; ++y) {
            std::replace_copy(values.row(y), values.row(y) + values.width, floats_.row(y), kNoDepth, blank_);
            if (has_sky_)
                std::replace(floats_.row(y), floats_.row(y) + values.width, kEndless,
                             std::numeric_limits<float>::infinity());
        }
        export_depth(floats_.view(), image);
        return;
    }
    const int most = (1 << image.bit_depth) - 1;
    samples_.resize(values.width, values.height);
    for (int y = 0; y < values.height; ++y) {
        for (int x = 0; x < values.width; ++x) {
            const float value = values(x, y);
            int sample = static_cast<int>(std::clamp(value, 0.0F, static_cast<float>(most)) + 0.5F);
            if (sample == invalid_) sample += sample < most ? 1 : -1;
            samples_(x, y) = value == kNoDepth ? std::max(invalid_, 0) : sample;
        }
    }
    export_depth(samples_.view(), image);
}

}  // namespace segdepth
