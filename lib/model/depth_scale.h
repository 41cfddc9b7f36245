// SPDX-License-Identifier: LGPL-2.1-or-later
// Converts between a camera's samples and inverse depth, 1/z (format 10.5).
#pragma once

#include "model/camera.h"

namespace segdepth {

class DepthScale {
public:
    // Throws, naming what is missing, unless known_for(camera).
    DepthScale(const Camera& camera, int bit_depth);

    // Whether the camera says enough about its samples.
    static bool known_for(const Camera& camera);

    // Never negative. A distance of 0 counts as infinitely far.
    [[nodiscard]] double inverse_depth(double sample) const {
        if (reciprocal_) return sample > 0 ? slope_ / sample : 0;
        const double value = sample * slope_ + offset_;
        return value > 0 ? value : 0;
    }
    // Neither rounded nor limited, and not always finite.
    [[nodiscard]] double sample(double inverse_depth) const {
        if (reciprocal_) return inverse_depth > 0 ? slope_ / inverse_depth : 0;
        return (inverse_depth - offset_) / slope_;
    }
    // True for distances: larger samples are farther. Otherwise they are nearer.
    [[nodiscard]] bool reciprocal() const { return reciprocal_; }
    [[nodiscard]] double slope() const { return slope_; }
    [[nodiscard]] double offset() const { return offset_; }

    bool operator==(const DepthScale&) const = default;

private:
    bool reciprocal_ = false;
    double slope_ = 1;
    double offset_ = 0;
};

}  // namespace segdepth
