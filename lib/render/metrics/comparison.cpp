// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/metrics/comparison.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace segdepth {
namespace {

constexpr double kFlyingShare = 1.0 / 32;

double range_of_readings(View<const float> picture) {
    float least = std::numeric_limits<float>::infinity();
    float most = -least;
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            // Both keep their first argument when the second is not a number.
            least = std::min(least, picture(x, y));
            most = std::max(most, picture(x, y));
        }
    }
    return least <= most ? double{most} - least : 0;
}

// An edge that has only moved by a pixel leaves every sample on one of its surfaces. A flying pixel is on neither.
bool is_flying(double value, View<const float> reference, int x, int y, double distance) {
    bool above_one = false;
    bool below_one = false;
    for (int dy = -1; dy <= 1; ++dy) {
        for (int dx = -1; dx <= 1; ++dx) {
            const double difference = value - reference.clamped(x + dx, y + dy);
            if (std::abs(difference) <= distance) return false;
            above_one |= difference > 0;
            below_one |= difference < 0;
        }
    }
    return above_one && below_one;
}

}  // namespace

SegdepthMetrics compare(View<const float> depth, View<const float> reference, double flying_distance) {
    if (flying_distance == 0) flying_distance = kFlyingShare * range_of_readings(reference);
    SegdepthMetrics metrics{};
    metrics.pixels = static_cast<std::int64_t>(depth.area());
    double magnitudes = 0;
    double squares = 0;
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x) {
            const double value = depth(x, y);
            const double error = std::abs(value - reference(x, y));
            if (std::isnan(error)) {
                metrics.holes_changed += std::isnan(value) != std::isnan(reference(x, y));
                continue;
            }
            ++metrics.compared;
            magnitudes += error;
            squares += error * error;
            metrics.max = std::max(metrics.max, error);
            metrics.flying += error > flying_distance && is_flying(value, reference, x, y, flying_distance);
        }
    }
    if (metrics.compared == 0) return metrics;
    metrics.mae = magnitudes / metrics.compared;
    metrics.rmse = std::sqrt(squares / metrics.compared);
    return metrics;
}

SegdepthMetrics combined(const SegdepthMetrics& a, const SegdepthMetrics& b) {
    SegdepthMetrics sum{};
    sum.pixels = a.pixels + b.pixels;
    sum.compared = a.compared + b.compared;
    sum.holes_changed = a.holes_changed + b.holes_changed;
    sum.flying = a.flying + b.flying;
    sum.max = std::max(a.max, b.max);
    if (sum.compared == 0) return sum;
    sum.mae = (a.mae * a.compared + b.mae * b.compared) / sum.compared;
    sum.rmse = std::sqrt((a.rmse * a.rmse * a.compared + b.rmse * b.rmse * b.compared) / sum.compared);
    return sum;
}

}  // namespace segdepth
