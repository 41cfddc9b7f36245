// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_estimator.h"

#include "base/field_math.h"

namespace segdepth {
namespace {

void blur_widely(Field& field, Field& scratch) {
    blur(field, 1, scratch);
    blur(scratch, 2, field);
}

}  // namespace

void FlowEstimator::refine(Level& level, float noise) {
    const int width = level.flow.x.width();
    const int height = level.flow.x.height();
    auto& [xx, xy, yy, right_x, right_y] = level.sums;
    flow_kernels().warp(level.from, level.flow, level.warped);
    // An estimator's flicker changes wide areas, and is no motion.
    mix(level.warped, 1, level.target, -1, level.difference);
    blur(level.difference, 1, level.scratch);
    blur(level.scratch, 2, xx);
    mix(level.difference, 1, xx, -0.75F, level.difference);
    mix(level.warped, 0.5F, level.target, 0.5F, level.scratch);
    gradients(level.scratch, level.slope.x, level.slope.y);

    for (Field& sum : level.sums) sum.resize(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const float gx = level.slope.x(x, y);
            const float gy = level.slope.y(x, y);
            const float wanted = gx * level.flow.x(x, y) + gy * level.flow.y(x, y) - level.difference(x, y);
            xx(x, y) = gx * gx;
            xy(x, y) = gx * gy;
            yy(x, y) = gy * gy;
            right_x(x, y) = gx * wanted;
            right_y(x, y) = gy * wanted;
        }
    }
    for (Field& sum : level.sums) blur_widely(sum, level.scratch);
    blur(level.flow.x, 2, level.smooth.x);
    blur(level.flow.y, 2, level.smooth.y);

    const float least_pull = noise * noise;
    constexpr float kPull = 0.05F;  // along an edge, which cannot tell
    constexpr float kLongestStep = 1;
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const float pull = least_pull + kPull * (xx(x, y) + yy(x, y));
            const float a = xx(x, y) + pull;
            const float b = xy(x, y);
            const float c = yy(x, y) + pull;
            const float p = right_x(x, y) + pull * level.smooth.x(x, y);
            const float q = right_y(x, y) + pull * level.smooth.y(x, y);
            const float inverse = 1 / (a * c - b * b);
            float& u = level.flow.x(x, y);
            float& v = level.flow.y(x, y);
            u += std::clamp((c * p - b * q) * inverse - u, -kLongestStep, kLongestStep);
            v += std::clamp((a * q - b * p) * inverse - v, -kLongestStep, kLongestStep);
        }
    }
}

const Flow& FlowEstimator::estimate(const Field& from, const Field& target, float noise) {
    constexpr int kCoarsestSide = 24;
    constexpr int kIterations = 2;
    int top = 0;
    while (std::max(from.width(), from.height()) >> top > kCoarsestSide) ++top;
    levels_.resize(top + 1);
    levels_[0].from = from;
    levels_[0].target = target;
    for (int i = 1; i <= top; ++i) {
        halve(levels_[i - 1].from, levels_[i].from);
        halve(levels_[i - 1].target, levels_[i].target);
    }
    for (int i = top; i >= 0; --i) {
        Level& level = levels_[i];
        for (int y = 0; y < level.from.height(); ++y) level.from.repeat_ends(y);
        level.flow.assign_zero(level.from.width(), level.from.height());
        if (i < top) {
            enlarge(levels_[i + 1].flow.x, 2, level.flow.x);
            enlarge(levels_[i + 1].flow.y, 2, level.flow.y);
        }
        for (int n = 0; n < kIterations; ++n) refine(level, noise);
    }
    return levels_[0].flow;
}

}  // namespace segdepth
