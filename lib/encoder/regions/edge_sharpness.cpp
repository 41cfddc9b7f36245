// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/edge_sharpness.h"

#include <cmath>
#include <cstdlib>

#include "encoder/regions/padding.h"
#include "encoder/regions/ramp_kernels.h"

namespace segdepth {
namespace {

// A step below this many quantiser steps is among the errors that the QP allows anyway.
constexpr float kLeastEdge = 0.3F;
constexpr float kHardShare = 0.75F;  // of an edge's height, between two pixels

}  // namespace

// Each steep rise between two pixels votes with its share of the rise over four. Low edges count as much as high ones.
EdgeKind edge_kind(DepthView source, double step) {
    constexpr double kLeastHard = 0.84;
    constexpr double kLeastCrisp = 0.5;
    const auto least = static_cast<int>(0.25 * kLeastEdge * step) + 3;
    double shares = 1;
    double votes = 1;
    const auto vote = [&](const Sample* at, std::ptrdiff_t pitch, int place, int size) {
        const int rise = std::abs(at[pitch] - at[0]);
        if (rise < least) return;
        const int before = std::abs(at[0] - at[-pitch]);
        const int after = std::abs(at[2 * pitch] - at[pitch]);
        if (rise < std::max(before, after)) return;
        // A steep surface, which goes on rising on both sides, is no edge.
        const auto goes_on = [&](int by) {
            return place + by >= 0 && place + by + 1 < size &&
                   2 * std::abs(at[(by + 1) * pitch] - at[by * pitch]) >= rise;
        };
        if (goes_on(-kRampReach - 1) && goes_on(kRampReach)) return;
        shares += static_cast<double>(rise) / (rise + before + after);
        ++votes;
    };
    for (int y = 1; y + 2 < source.height; y += 2) {
        for (int x = 1 + y / 2 % 2; x + 2 < source.width; x += 2) {
            vote(&source(x, y), 1, x, source.width);
            vote(&source(x, y), source.stride, y, source.height);
        }
    }
    return shares >= kLeastHard * votes    ? EdgeKind::hard
           : shares >= kLeastCrisp * votes ? EdgeKind::crisp
                                           : EdgeKind::soft;
}

DepthView EdgeHardener::harden(DepthView source, double step) {
    constexpr double kLeastSlope = 2.5;  // below which rounding hides the direction
    constexpr double kSlopeForStep = 0.008;
    const auto least_slope = static_cast<int>(kLeastSlope + kSlopeForStep * step);
    padded_.resize(source.width + kRampGroup + 2 * kRampMargin, source.height + 2 * kRampMargin);
    copy_padded(source, {-kRampMargin, -kRampMargin}, padded_);
    hardened_.resize(source.width + kRampGroup, source.height);
    const RampKernels& kernels = ramp_kernels();
    for (int y = 0; y < source.height; ++y) {
        kernels.harden_row(&padded_(kRampMargin, kRampMargin + y), padded_.width(), source.width, least_slope,
                           hardened_.row(y));
    }
    return {hardened_.data(), source.width, source.height, hardened_.width()};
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

void discount_hard_edges(const Field& source, double step, int top, int bottom, Field& residual) {
    const auto least = static_cast<float>(0.5 * kLeastEdge * step);
    for (int y = top; y < bottom; ++y) {
        float* errors = residual.row(y);
        for (int x = 0; x < source.width(); ++x) {
            if (std::abs(errors[x]) >= least && is_across_hard_edge(source, x, y, errors[x], static_cast<float>(step)))
                errors[x] = 0;
        }
    }
}

}  // namespace segdepth
