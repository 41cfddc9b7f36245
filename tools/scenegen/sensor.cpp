// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sensor.h"

#include <algorithm>
#include <limits>

namespace scenegen {
namespace {

// Every effect works on inverse distance, in which stereo errors are uniform. Zero is "no reading".
using Nearness = Plane<double>;

// Blurs along rows and transposes, so that two calls blur both ways.
Nearness blur_and_transpose(const Nearness& in, int radius) {
    Nearness out(in.height(), in.width());
    const auto view = in.view();
    for (int y = 0; y < in.height(); ++y) {
        for (int x = 0; x < in.width(); ++x) {
            double sum = 0;
            for (int d = -radius; d <= radius; ++d) sum += view.clamped(x + d, y) * (radius + 1 - std::abs(d));
            out(y, x) = sum / ((radius + 1) * (radius + 1));
        }
    }
    return out;
}

void soften(Nearness& nearness, int view, int frame) {
    const int radius = 1 + nearness.width() / 100;
    nearness = blur_and_transpose(blur_and_transpose(nearness, radius), radius);
    const double scale = 6.0 / nearness.width();
    for (int y = 0; y < nearness.height(); ++y) {
        for (int x = 0; x < nearness.width(); ++x) {
            nearness(x, y) *= 0.9 + 0.2 * value_noise({x * scale, y * scale, 10 * view + 0.05 * frame});
        }
    }
}

// Block matching gives errors that neighbours share, and whole steps of disparity.
void add_noise(Nearness& nearness, double millimetres, Random& random) {
    const double deviation = millimetres / 1000;
    const double step = 2 * deviation;
    const double layer = std::floor(random.uniform(0, 10000));
    for (int y = 0; y < nearness.height(); ++y) {
        for (int x = 0; x < nearness.width(); ++x) {
            const double shared = (value_noise({x / 4.0, y / 4.0, layer}) - 0.5) * 4.3;
            const double noisy = nearness(x, y) + deviation * (shared + 0.4 * random.normal());
            nearness(x, y) = step * std::max(1.0, std::floor(noisy / step + 0.5));
        }
    }
}

void add_holes(Nearness& nearness, const Shot& shot, Random& random) {
    const double projector_shift = 0.07 * nearness.width();  // in pixels, at 1 m
    for (int y = 0; y < nearness.height(); ++y) {
        double lit_up_to = std::numeric_limits<double>::infinity();
        for (int x = nearness.width() - 1; x >= 0; --x) {
            const double projected = x - projector_shift / shot.distance(x, y);
            const bool shadowed = projected > lit_up_to;
            lit_up_to = std::min(lit_up_to, projected);
            const double echo = shot.facing(x, y) * dot(shot.colour(x, y), {1, 1, 1});
            if (shadowed || echo < random.uniform(0.13, 0.17)) nearness(x, y) = 0;
        }
    }
}

segdepth::Sample quantise(const Settings& settings, double nearness) {
    if (nearness == 0) return 0;
    const double value = settings.millimetres ? 1000 / nearness : 255 * (nearness - 1 / kFar) / (1 / kNear - 1 / kFar);
    return static_cast<segdepth::Sample>(std::clamp(value + 0.5, 1.0, settings.millimetres ? 65535.0 : 255.0));
}

}  // namespace

segdepth::DepthPlane measure_depth(const Settings& settings, const Shot& shot, int view, int frame) {
    Random random((std::uint64_t{1} * settings.seed << 32) + (view << 16) + frame);
    Nearness nearness = shot.distance;
    for (std::size_t i = 0; i < nearness.area(); ++i) nearness[i] = 1 / nearness[i];
    if (settings.smooth) soften(nearness, view, frame);
    if (settings.noise > 0) add_noise(nearness, settings.noise, random);
    if (settings.holes) add_holes(nearness, shot, random);

    segdepth::DepthPlane depth(settings.width, settings.height);
    for (std::size_t i = 0; i < depth.area(); ++i) depth[i] = quantise(settings, nearness[i]);
    return depth;
}

}  // namespace scenegen
