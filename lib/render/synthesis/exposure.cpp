// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/exposure.h"

#include <cmath>
#include <vector>

#include "image/image.h"
#include "render/depth_values.h"
#include "render/synthesis/probe_grid.h"

namespace segdepth {
namespace {

constexpr std::size_t kLeastPairs = 48;  // views that share fewer are left as they are
constexpr double kSameDepth = 0.05;      // a share of the nearness
constexpr double kMostGain = 4;          // two stops
// A difference is believed only as far as it exceeds this many standard errors, so equal views stay untouched.
constexpr double kStandardErrors = 2;

struct ColourPair {
    PackedColour own;
    PackedColour reference;
};

std::vector<ColourPair> shared_points(const WarpSource& view, const WarpSource& reference) {
    const LensReprojection geometry(*view.camera, *reference.camera);
    const auto is_reading = [](const WarpSource& of, int x, int y) {
        return of.nearness(x, y) != kNoDepth && (of.guessed.empty() || of.guessed(x, y) == 0);
    };
    std::vector<ColourPair> pairs;
    for (int point = 0; point < kProbes; ++point) {
        const auto [x, y] = probe_at(point, view.nearness.width, view.nearness.height);
        if (!is_reading(view, x, y)) continue;
        const std::optional<Vector3> seen = geometry.project(x, y, view.nearness(x, y));
        if (!seen) continue;
        const auto [across, down, ratio] = *seen;
        if (!(across >= 0 && down >= 0 && across <= reference.nearness.width - 1 &&
              down <= reference.nearness.height - 1))
            continue;
        const int u = static_cast<int>(across + 0.5);
        const int v = static_cast<int>(down + 0.5);
        const double nearness = view.nearness(x, y) / ratio;
        if (!is_reading(reference, u, v) || std::abs(reference.nearness(u, v) - nearness) > kSameDepth * nearness)
            continue;
        pairs.push_back({colour_at(*view.colour, x, y), colour_at(*reference.colour, u, v)});
    }
    return pairs;
}

double shrunk(double value, double standard_error) {
    return std::copysign(std::max(std::abs(value) - kStandardErrors * standard_error, 0.0), value);
}

// The gain and offset that give one component the reference's mean and spread. Unlike a regression, this is not
// flattened by noise or by points that miss each other by a pixel.
std::array<double, 2> fit_component(std::span<const ColourPair> pairs, int c, double level) {
    const auto count = static_cast<double>(pairs.size());
    double own_mean = 0;
    double reference_mean = 0;
    for (const ColourPair& pair : pairs) {
        own_mean += pair.own[c] / count;
        reference_mean += pair.reference[c] / count;
    }
    // One level of spread is assumed, so that a flat picture has a gain of 1.
    double own_variance = level * level;
    double reference_variance = level * level;
    double covariance = level * level;
    for (const ColourPair& pair : pairs) {
        const double own = pair.own[c] - own_mean;
        const double reference = pair.reference[c] - reference_mean;
        own_variance += own * own / count;
        reference_variance += reference * reference / count;
        covariance += own * reference / count;
    }
    const double ratio = std::sqrt(reference_variance / own_variance);
    const double error = std::sqrt(std::max(2 * (reference_variance - ratio * covariance), 0.0) / count);
    const double gain = std::clamp(1 + shrunk(ratio - 1, error / std::sqrt(own_variance)), 1 / kMostGain, kMostGain);
    return {gain, (1 - gain) * own_mean + shrunk(reference_mean - own_mean, error)};
}

}  // namespace

void match_exposures(std::span<WarpSource> views) {
    const SegdepthImage& format = *views.front().colour;
    for (WarpSource& view : views.subspan(1)) {
        const std::vector<ColourPair> pairs = shared_points(view, views.front());
        for (int c = 0; pairs.size() >= kLeastPairs && c < component_count(format); ++c) {
            const auto [gain, offset] = fit_component(pairs, c, 1 << (format.bit_depth - 8));
            view.exposure.gain[c] = static_cast<float>(gain);
            view.exposure.offset[c] = static_cast<float>(offset);
        }
    }
    // So far each maps to the reference. The mean of their inverses maps the reference to the mean exposure.
    for (int c = 0; c < component_count(format); ++c) {
        double total = 0;
        double gain = 0;
        double offset = 0;
        for (const WarpSource& view : views) {
            total += view.weight;
            gain += static_cast<double>(view.weight) / view.exposure.gain[c];
            offset -= static_cast<double>(view.weight) * view.exposure.offset[c] / view.exposure.gain[c];
        }
        for (WarpSource& view : views) {
            view.exposure.offset[c] = static_cast<float>((gain * view.exposure.offset[c] + offset) / total);
            view.exposure.gain[c] = static_cast<float>(gain * view.exposure.gain[c] / total);
        }
    }
}

}  // namespace segdepth
