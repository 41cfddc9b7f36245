// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/float_depth.h"

#include <cmath>
#include <limits>

#include "base/number_text.h"

namespace segdepth {
namespace {

constexpr int kLastIndex = 65534;  // samples 1 .. 65535 hold the grid points origin .. origin + kLastIndex

double grid_index(float value, double step) { return std::floor(value / step + 0.5); }

}  // namespace

FloatRange range_of(View<const float> values) {
    float least = std::numeric_limits<float>::infinity();
    float most = -least;
    for (int y = 0; y < values.height; ++y) {
        for (int x = 0; x < values.width; ++x) {
            if (!std::isfinite(values(x, y))) continue;
            least = std::min(least, values(x, y));
            most = std::max(most, values(x, y));
        }
    }
    return least <= most ? FloatRange{least, most} : FloatRange{.empty = true};
}

bool fits(const FloatRange& range, const FloatScale& scale) {
    if (range.empty) return true;
    return grid_index(range.least, scale.step) >= scale.origin &&
           grid_index(range.most, scale.step) <= scale.origin + kLastIndex;
}

std::optional<int> find_origin(const FloatRange& range, double step) {
    if (fits(range, {step, 0})) return 0;
    const double middle = std::floor((grid_index(range.least, step) + grid_index(range.most, step)) / 2);
    const double origin = middle - kLastIndex / 2.0;
    if (std::fabs(origin) > kMaxOrigin || !fits(range, {step, static_cast<int>(origin)})) return std::nullopt;
    return static_cast<int>(origin);
}

std::string advise_step(const FloatRange& range) {
    // The grid should also reach down to 0, so that nearer things in later frames fit too.
    const double span = std::max<double>(range.most, 0) - std::min<double>(range.least, 0);
    const double least_step = span > 0 ? span / (kLastIndex - 2) : 0.0009;
    double decade = 1e-30;
    while (decade * 5 < least_step) decade *= 10;
    const int digit = decade >= least_step ? 1 : decade * 2 >= least_step ? 2 : 5;
    return "this picture's values run from " + number_text(range.least) + " to " + number_text(range.most) +
           ", so -depth_step " + number_text(decade * digit) + " would work";
}

void quantise(View<const float> values, const FloatScale& scale, View<Sample> samples) {
    for (int y = 0; y < values.height; ++y) {
        for (int x = 0; x < values.width; ++x) {
            const float value = values(x, y);
            samples(x, y) =
                std::isfinite(value) ? static_cast<Sample>(grid_index(value, scale.step) - scale.origin + 1) : 0;
        }
    }
}

void dequantise(DepthView samples, const FloatScale& scale, View<float> values) {
    for (int y = 0; y < samples.height; ++y) {
        for (int x = 0; x < samples.width; ++x) {
            const int sample = samples(x, y);
            values(x, y) = sample ? static_cast<float>((sample - 1 + scale.origin) * scale.step)
                                  : std::numeric_limits<float>::quiet_NaN();
        }
    }
}

}  // namespace segdepth
