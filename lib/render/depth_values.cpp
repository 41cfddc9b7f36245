// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/depth_values.h"

#include <cmath>
#include <string>

#include "base/error.h"
#include "image/depth_image.h"
#include "render/depth_kernels.h"

namespace segdepth {

void DepthValues::read(const SegdepthImage& image, int invalid, std::span<const float> others, float sky) {
    if (!image.is_float && invalid >= 1 << image.bit_depth) {
        throw Error(Fault::invalid_argument, "`invalid`=" + std::to_string(invalid) + " does not fit the depth's " +
                                                 std::to_string(image.bit_depth) + " bits");
    }
    has_sky_ = sky > 0;
    holes_.assign(invalid >= 0 ? 1 : 0, static_cast<float>(invalid));
    holes_.insert(holes_.end(), others.begin(), others.end());
    std::erase_if(holes_, [&](float value) { return has_sky_ && value >= sky; });
    has_holes_ = false;
    values_.resize(image.width, image.height);
    stored_.resize(0, 0);
    if (image.is_float) {
        blank_ = std::numeric_limits<float>::infinity();
        import_depth(image, values_.view());
    } else {
        blank_ = holes_.empty() ? 0 : holes_.front();
        const int only_hole = holes_.size() == 1 ? static_cast<int>(blank_) : -1;
        const DepthView samples = borrow_depth(image, samples_);
        for (int y = 0; y < image.height; ++y) {
            has_holes_ |= depth_kernels().widen_samples(samples.row(y), image.width, only_hole, values_.row(y));
        }
        if (holes_.size() <= 1) return;
    }
    if (!others.empty()) stored_ = values_;
    for (float& value : std::span(values_.data(), values_.area())) {
        if (has_sky_ && value > kEndless) value = kEndless;
        if (std::isfinite(value) && !means_hole(value)) continue;
        if (!has_holes_ && image.is_float) blank_ = value;
        has_holes_ = true;
        value = kNoDepth;
    }
}

int DepthValues::nearest_reading(float value, int most) const {
    const int rounded = static_cast<int>(limited(value, 0, static_cast<float>(most)) + 0.5F);
    for (int away = 0; away <= most; ++away) {
        for (const int sample : {rounded + away, rounded - away}) {
            if (sample >= 0 && sample <= most && !means_hole(static_cast<float>(sample))) return sample;
        }
    }
    return rounded;
}

void DepthValues::write(View<const float> values, View<const float> stored, const SegdepthImage& image) {
    const auto hole_at = [&](int x, int y) {
        if (stored.empty()) return blank_;
        const float old =
            stored((2 * x + 1) * stored.width / (2 * values.width), (2 * y + 1) * stored.height / (2 * values.height));
        return !std::isfinite(old) || means_hole(old) ? old : blank_;
    };
    const auto convert = [&](auto& plane, const auto& reading) {
        plane.resize(values.width, values.height);
        for (int y = 0; y < values.height; ++y) {
            for (int x = 0; x < values.width; ++x) {
                using Value = decltype(reading(0));
                plane(x, y) = values(x, y) == kNoDepth ? static_cast<Value>(hole_at(x, y)) : reading(values(x, y));
            }
        }
        export_depth(plane.view(), image);
    };
    if (image.is_float) {
        convert(floats_, [this](float value) {
            return has_sky_ && value == kEndless ? std::numeric_limits<float>::infinity() : value;
        });
    } else {
        convert(samples_, [this, most = (1 << image.bit_depth) - 1](float value) {
            return static_cast<Sample>(nearest_reading(value, most));
        });
    }
}

}  // namespace segdepth
