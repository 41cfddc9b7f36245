// SPDX-License-Identifier: LGPL-2.1-or-later
#include <numbers>

#include "render/synthesis/lens_kernels.h"

namespace segdepth {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

// atan2(y, x), by folding the circle onto a sixteenth of it.
float angle_of(float y, float x) {
    const float small = std::min(std::abs(x), std::abs(y));
    const float large = std::max(std::abs(x), std::abs(y));
    const bool folded = small > large * kTanEighthPi;
    const float t = (folded ? small - large : small) / ((folded ? small + large : large) + kTinyLength);
    float series = 0;
    for (const float term : kArcTangent) series = series * (t * t) + term;
    float angle = series * t + (folded ? kPi / 4 : 0);
    if (std::abs(y) > std::abs(x)) angle = kPi / 2 - angle;
    if (x < 0) angle = kPi - angle;
    return y < 0 ? -angle : angle;
}

// Tells whether the point lies in the lens's field.
bool distort(const LensMap& map, float& a, float& b) {
    const float s = a * a + b * b;
    const auto [n1, n2, n3, n4] = map.numerator;
    const auto [d1, d2, d3] = map.denominator;
    const float factor = (1 + s * (n1 + s * (n2 + s * (n3 + s * n4)))) / (1 + s * (d1 + s * (d2 + s * d3)));
    const float mixed = 2 * (a * b);
    a = a * factor + (map.p1 * mixed + map.p2 * (s + 2 * (a * a)));
    b = b * factor + (map.p2 * mixed + map.p1 * (s + 2 * (b * b)));
    return s < map.squared_field;
}

void project_rays(const RayRow& rays, const float* nearness, int count, const LensMap& map, const ProjectedRow& out) {
    for (int i = 0; i < count; ++i) {
        const float own = nearness[i];
        const float turn = limited(own * map.from_radius, -kMostTurn, kMostTurn);
        const float square = turn * turn;
        const float sine = turn * (1 + square * (-1.0F / 6 + square * (1.0F / 120)));
        const float cosine = 1 + square * (-0.5F + square * (1.0F / 24));
        const float right = rays[0][i] * cosine + rays[2][i] * sine;
        const float ahead = rays[2][i] * cosine - rays[0][i] * sine;
        const auto along = [&](const std::array<float, 4>& row) {
            return (row[0] * right + row[1] * rays[1][i]) + (row[2] * ahead + row[3] * own);
        };
        const float x = along(map.motion[0]);
        const float y = along(map.motion[1]);
        const float z = along(map.motion[2]);

        float depth = z;
        float a = x / z;
        float b = y / z;
        bool seen = own != kNoDepth;
        if (map.model == LensModel::equirectangular) {
            const float level = x * x + z * z;
            depth = std::sqrt(level + y * y);
            a = angle_of(x, z) - limited(own / depth * map.to_radius, -kMostTurn, kMostTurn);
            b = angle_of(y, std::sqrt(level));
        } else if (map.model != LensModel::pinhole) {
            if (map.model == LensModel::fisheye) {
                const float aside = std::sqrt(x * x + y * y) + kTinyLength;
                const float scale = angle_of(aside, z) / aside;
                a = x * scale;
                b = y * scale;
            }
            seen &= distort(map, a, b);
        }
        seen &= depth >= kLeastDepthRatio && depth <= kFarthestPixel;
        float column = limited((map.fx * a + map.skew * b) + map.cx, -kFarthestPixel, kFarthestPixel);
        if (map.period != 0) column -= std::floor(column / map.period) * map.period;
        out.x[i] = seen ? column : 0;
        out.y[i] = seen ? limited(map.fy * b + map.cy, -kFarthestPixel, kFarthestPixel) : 0;
        out.nearness[i] = seen ? own / depth : kNoDepth;
    }
}

}  // namespace

const LensKernels kPlainLensKernels = {.project_rays = project_rays};

}  // namespace segdepth
