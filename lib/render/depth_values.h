// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth of any format as floats, which hold every integer sample exactly.
#pragma once

#include <limits>

#include "base/plane.h"
#include "segdepth/types.h"

namespace segdepth {

// Marks "no reading" and holes. It is farther than any nearness, so taking the nearer of two needs no test.
inline constexpr float kNoDepth = -std::numeric_limits<float>::infinity();

// Unlike std::clamp, gives `low` for not-a-number.
inline float limited(float value, float low, float high) { return value > low ? std::min(value, high) : low; }

// Stands for a distance of infinity, so that differences stay finite.
inline constexpr float kEndless = 1e30F;

class DepthValues {
public:
    // `invalid` is the value that means "no reading", or -1. Infinity and not-a-number always do. But if `sky` is not
    // 0, every value from there on is a reading, and infinity becomes kEndless.
    void read(const SegdepthImage& image, int invalid, float sky = 0);

    // Writes other values of the same meaning. Integers are rounded and limited, and no reading turns into `invalid`.
    void write(View<const float> values, const SegdepthImage& image);

    [[nodiscard]] Plane<float>& values() { return values_; }
    [[nodiscard]] bool has_holes() const { return has_holes_; }

private:
    Plane<float> values_;
    Plane<float> floats_;
    DepthPlane samples_;
    int invalid_ = -1;
    float blank_ = 0;  // how the picture spelt "no reading"
    bool has_holes_ = false;
    bool has_sky_ = false;
};

}  // namespace segdepth
