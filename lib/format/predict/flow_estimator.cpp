// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_estimator.h"

#include <utility>

#include "base/field_math.h"

namespace segdepth {
namespace {

void blur_widely(Field& field, Field& scratch) {
    blur(field, 1, scratch);
    blur(scratch, 2, field);
}

}  // namespace

void enlarge(const Flow& flow, Flow& finer) {
    enlarge(flow.x, 2, finer.x);
    enlarge(flow.y, 2, finer.y);
}

void FlowEstimator::refine(Level& level, float first_scale, float second_scale, float noise) {
    const int width = level.flow.x.width();
    const int height = level.flow.x.height();
    auto& [xx, xy, yy, right_x, right_y] = level.sums;
    flow_kernels().warp(level.pictures[0], level.flow, first_scale, kNoHardSteps, level.warped[0]);
    flow_kernels().warp(level.pictures[1], level.flow, second_scale, kNoHardSteps, level.warped[1]);
    // An estimator's flicker changes wide areas, and is no motion.
    mix(level.warped[1], 1, level.warped[0], -1, level.difference);
    blur(level.difference, 1, level.scratch);
    blur(level.scratch, 2, xx);
    mix(level.difference, 1, xx, -0.75F, level.difference);
    mix(level.warped[1], 0.5F, level.warped[0], 0.5F, level.scratch);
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

void FlowEstimator::estimate(Side first, Side second, float noise, int finest, Flow& flow) {
    constexpr int kCoarsestCells = 24;
    constexpr int kIterations = 2;
    int top = finest;
    while (std::max(first.picture.width(), first.picture.height()) >> top > kCoarsestCells) ++top;
    levels_.resize(top + 1);
    if (finest == 0) levels_[0].pictures = {first.picture, second.picture};
    for (int i = 1; i <= top; ++i) {
        halve(i == 1 ? first.picture : levels_[i - 1].pictures[0], levels_[i].pictures[0]);
        halve(i == 1 ? second.picture : levels_[i - 1].pictures[1], levels_[i].pictures[1]);
    }
    for (int i = top; i >= 0; --i) {
        Level& level = levels_[i];
        const Field& size = i == 0 ? first.picture : level.pictures[0];
        if (i == top) {
            level.flow.assign_zero(size.width(), size.height());
        } else {
            level.flow.resize(size.width(), size.height());
            enlarge(levels_[i + 1].flow, level.flow);
        }
        for (int n = 0; n < kIterations && i >= finest; ++n) refine(level, first.scale, second.scale, noise);
    }
    std::swap(flow, levels_[0].flow);
}

}  // namespace segdepth
