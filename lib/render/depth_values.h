// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth of any format as floats, which hold every integer sample exactly.
#pragma once

#include <limits>
#include <span>
#include <vector>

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
    // `invalid` is the value that means "no reading", or -1, and `others` are more of them. Infinity and not-a-number
    // always do. But if `sky` is not 0, every value from there on is a reading, and infinity becomes kEndless.
    void read(const SegdepthImage& image, int invalid, std::span<const float> others = {}, float sky = 0);

    // Writes other values of the same meaning. Integers are rounded and limited, and kept off the values that mean
    // "no reading". Every hole is written as the first of those.
    void write(View<const float> values, const SegdepthImage& image) { write(values, {}, image); }
    // The same for values whose holes lie where they were read, at any scale. Each keeps the value that it had.
    void write_unmoved(View<const float> values, const SegdepthImage& image) { write(values, stored_.view(), image); }

    [[nodiscard]] Plane<float>& values() { return values_; }
    [[nodiscard]] bool has_holes() const { return has_holes_; }

private:
    [[nodiscard]] bool means_hole(float value) const { return std::ranges::find(holes_, value) != holes_.end(); }
    [[nodiscard]] int nearest_reading(float value, int most) const;
    void write(View<const float> values, View<const float> stored, const SegdepthImage& image);

    Plane<float> values_;
    Plane<float> stored_;  // the picture as it came, if it may spell "no reading" in several ways
    Plane<float> floats_;
    DepthPlane samples_;
    std::vector<float> holes_;  // the finite values that mean "no reading"
    float blank_ = 0;           // how the picture spelt it first
    bool has_holes_ = false;
    bool has_sky_ = false;
};

}  // namespace segdepth
