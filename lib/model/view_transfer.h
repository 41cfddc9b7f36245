// SPDX-License-Identifier: LGPL-2.1-or-later
// Carries depth samples from one view of a stream to another, bit-exactly (format 10.7). Safe for any sample, any
// position and any cameras that find_defect() accepts.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>

#include "model/depth_scale.h"
#include "model/reprojection.h"

namespace segdepth {

// What both views share.
struct ViewFormat {
    int width = 0;
    int height = 0;
    int bit_depth = 8;
    int invalid = -1;  // the value that means "no reading", or -1
};

class ViewTransfer {
public:
    // Positions are fixed-point numbers with this many bits after the point.
    static constexpr int kFractionBits = 8;
    static constexpr int kOne = 1 << kFractionBits;
    static constexpr int kFarthest = 1 << 28;  // no position or shift exceeds this

    struct Landing {
        int x;  // fixed point; may lie outside the picture
        int y;
        int sample;  // on the other view's scale; within the bit depth, and never the invalid value

        [[nodiscard]] int column() const { return (x + kOne / 2) >> kFractionBits; }
        [[nodiscard]] int row() const { return (y + kOne / 2) >> kFractionBits; }
    };

    // Throws unless DepthScale::known_for() both cameras.
    ViewTransfer(const Camera& from, const Camera& to, const ViewFormat& format);

    // Nothing for "no reading", and for a point behind the other camera.
    [[nodiscard]] std::optional<Landing> operator()(int x, int y, int sample) const {
        if (sample == format_.invalid) return std::nullopt;
        if (rectified_) return Landing{x * kOne + shift(sample), y * kOne, rescaled(sample)};
        if (lenses_) return through_lenses(x, y, sample);
        const double inverse = from_.inverse_depth(sample);
        const double nearness = from_world_ ? geometry_.nearness_from_world(x, y, inverse) : inverse;
        const Vector3 seen = geometry_.project(x, y, nearness);
        if (!(seen[2] > 0)) return std::nullopt;
        const double scale = 1 / seen[2];
        Landing point{fixed(seen[0] * scale), fixed(seen[1] * scale), 0};
        if (!to_world_) {
            point.sample = quantised(nearness * scale);
        } else {
            point.sample = from_world_ ? rescaled(sample) : quantised(geometry_.world_from_nearness(x, y, nearness));
        }
        return point;
    }

    // Whether sample a of the other view hides its sample b.
    [[nodiscard]] bool nearer(int a, int b) const { return to_.reciprocal() ? a < b : a > b; }

    // When true, a sample stays in its row, moves right by shift() in fixed point, and becomes rescaled().
    [[nodiscard]] bool rectified() const { return rectified_; }
    [[nodiscard]] int shift(int sample) const {
        return fixed(geometry_.homography[0][2] + geometry_.parallax[0] * from_.inverse_depth(sample));
    }
    [[nodiscard]] int rescaled(int sample) const {
        return same_scale_ ? sample : quantised(from_.inverse_depth(sample));
    }

private:
    // Rounds half up. Not-a-number gives `low`.
    static int rounded_within(double value, int low, int high) {
        if (!(value > low)) return low;
        return value < high ? static_cast<int>((value - low) + 0.5) + low : high;
    }
    static int fixed(double pixels) { return rounded_within(pixels * kOne, -kFarthest, kFarthest); }
    [[nodiscard]] int quantised(double inverse_depth) const {
        const int most = (1 << format_.bit_depth) - 1;
        const int sample = rounded_within(to_.sample(inverse_depth), 0, most);
        if (sample != format_.invalid) return sample;
        return sample < most ? sample + 1 : sample - 1;
    }

    [[nodiscard]] std::optional<Landing> through_lenses(int x, int y, int sample) const;

    ViewFormat format_;
    DepthScale from_;
    DepthScale to_;
    Reprojection geometry_;
    bool from_world_;
    bool to_world_;
    bool same_scale_;
    bool rectified_;
    std::optional<LensReprojection> lenses_;  // unless both cameras are pinholes
};

}  // namespace segdepth
