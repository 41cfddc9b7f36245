// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/edge_sharpness.h"

#include <cmath>
#include <cstdlib>

#include "base/field_math.h"

namespace segdepth {
namespace {

// A step below this many quantiser steps is among the errors that the QP allows anyway.
constexpr float kLeastEdge = 0.3F;
constexpr float kHardShare = 0.75F;  // of an edge's height, between two pixels

int nearest(float value) { return static_cast<int>(value + (value < 0 ? -0.5F : 0.5F)); }

}  // namespace

// Each steep rise between two pixels votes with its share of the rise over four. Low edges count as much as high ones.
EdgeKind edge_kind(DepthView source, double step) {
    constexpr double kLeastHard = 0.84;
    constexpr double kLeastCrisp = 0.5;
    const auto least = static_cast<int>(0.25 * kLeastEdge * step) + 3;
    double shares = 1;
    double votes = 1;
    const auto vote = [&](const Sample* at, std::ptrdiff_t pitch) {
        const int rise = std::abs(at[pitch] - at[0]);
        if (rise < least) return;
        const int before = std::abs(at[0] - at[-pitch]);
        const int after = std::abs(at[2 * pitch] - at[pitch]);
        if (rise < std::max(before, after)) return;
        shares += static_cast<double>(rise) / (rise + before + after);
        ++votes;
    };
    for (int y = 1; y + 2 < source.height; y += 2) {
        for (int x = 1 + y / 2 % 2; x + 2 < source.width; x += 2) {
            vote(&source(x, y), 1);
            vote(&source(x, y), source.stride);
        }
    }
    return shares >= kLeastHard * votes    ? EdgeKind::hard
           : shares >= kLeastCrisp * votes ? EdgeKind::crisp
                                           : EdgeKind::soft;
}

void harden_edges(DepthView source, double step, DepthPlane& out) {
    constexpr double kLeastSlope = 0.4;  // below which rounding hides the direction
    constexpr double kSlopeForStep = 0.002;
    const auto least_slope = static_cast<float>(kLeastSlope + kSlopeForStep * step);
    constexpr float kFoot = 0.3F;  // a ramp ends where its slope is this part of its steepest
    constexpr int kWidest = 12;    // pixels; anything wider is relief
    Field depth;
    Field smooth;
    Field dx;
    Field dy;
    to_field(source, depth);
    blur(depth, 1, smooth);
    gradients(smooth, dx, dy);
    out.resize(source.width, source.height);
    copy(source, out.view());
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) {
            const float squared = dx(x, y) * dx(x, y) + dy(x, y) * dy(x, y);
            if (squared < least_slope * least_slope) continue;
            float steepest = std::sqrt(squared);
            const float across = dx(x, y) / steepest;
            const float down = dy(x, y) / steepest;
            const auto uphill = [&](const Field& field, int distance) {
                const auto way = static_cast<float>(distance);
                return field.clamped(x + nearest(way * across), y + nearest(way * down));
            };
            const auto slope = [&](int distance) {
                return uphill(dx, distance) * across + uphill(dy, distance) * down;
            };
            int foot = 0;
            int top = 0;
            for (float at = steepest; top < kWidest && at > kFoot * steepest; steepest = std::max(steepest, at))
                at = slope(++top);
            if (top == kWidest) continue;
            for (float at = slope(0); top - foot < kWidest && at > kFoot * steepest; steepest = std::max(steepest, at))
                at = slope(--foot);
            const float low = uphill(depth, foot);
            const float high = uphill(depth, top);
            const float own = depth(x, y);
            if (top - foot < kWidest && low <= own && own <= high)
                out(x, y) = static_cast<Sample>(own - low < high - own ? low : high);
        }
    }
}

bool is_across_hard_edge(const Field& source, int x, int y, float error, float step) {
    constexpr int kReach = 3;
    if (std::abs(error) < 0.5F * kLeastEdge * step) return false;
    float steepest = 0;
    float around = 0;
    for (int i = -kReach; i < kReach; ++i) {
        for (const int down : {0, 1}) {
            const auto at = [&](int k) { return source.clamped(x + k * (1 - down), y + k * down); };
            if (std::abs(at(i + 1) - at(i)) <= steepest) continue;
            steepest = std::abs(at(i + 1) - at(i));
            around = std::abs(at(i) - at(i - 1)) + std::abs(at(i + 2) - at(i + 1));
        }
    }
    return steepest > kLeastEdge * step && steepest >= kHardShare * (steepest + around) &&
           std::abs(error) > 0.5F * steepest;
}

void discount_hard_edges(const Field& source, double step, Field& residual) {
    const auto least = static_cast<float>(0.5 * kLeastEdge * step);
    for (int y = 0; y < source.height(); ++y) {
        float* errors = residual.row(y);
        for (int x = 0; x < source.width(); ++x) {
            if (std::abs(errors[x]) >= least && is_across_hard_edge(source, x, y, errors[x], static_cast<float>(step)))
                errors[x] = 0;
        }
    }
}

}  // namespace segdepth
