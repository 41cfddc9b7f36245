// SPDX-License-Identifier: LGPL-2.1-or-later
#include "sensor_simulator.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/portable_math.h"

namespace segdepth::training {
namespace {

std::uint64_t scramble(std::uint64_t value) {
    for (int round = 0; round < 2; ++round) value = (value ^ value >> 31) * 0x9E3779B97F4A7C15;
    return value ^ value >> 29;
}

double unit_interval(std::uint64_t bits) { return static_cast<double>(bits >> 11) * 0x1p-53; }

class Dice {
public:
    explicit Dice(std::uint64_t seed) : state_(scramble(seed + 1)) {}

    std::uint64_t next() { return scramble(++state_); }
    double between(double low, double high) { return low + (high - low) * unit_interval(next()); }
    double around_zero(double most) { return between(-most, most); }
    // Uniform in the logarithm.
    double scale(double low, double high) { return portable_exp2(between(portable_log2(low), portable_log2(high))); }
    bool chance(double probability) { return between(0, 1) < probability; }

private:
    std::uint64_t state_;
};

// Random values on a slanted lattice, smoothly interpolated or held as patches.
class Noise {
public:
    Noise(Dice& dice, double size, double amplitude)
        : seed_(dice.next()),
          across_(1 / size),
          down_(dice.scale(0.6, 1.6) / size),
          slant_(dice.around_zero(0.6)),
          amplitude_(amplitude) {}

    [[nodiscard]] double smooth(double x, double y, int time = 0) const {
        if (amplitude_ == 0) return 0;
        const double u = place(x, y)[0];
        const double v = place(x, y)[1];
        const auto ease = [](double t) { return t * t * (3 - 2 * t); };
        const auto along = [&](double row) {
            const double left = node(u, row, time);
            return left + (node(u + 1, row, time) - left) * ease(u - std::floor(u));
        };
        const double top = along(v);
        return top + (along(v + 1) - top) * ease(v - std::floor(v));
    }
    [[nodiscard]] double patchy(double x, double y, int time) const {
        const auto [u, v] = place(x, y);
        return node(u, v, time);
    }

private:
    [[nodiscard]] std::array<double, 2> place(double x, double y) const {
        return {(x + slant_ * y) * across_ + 1e5, (y - slant_ * x) * down_ + 1e5};
    }
    [[nodiscard]] double node(double u, double v, int time) const {
        const std::uint64_t bits =
            scramble(seed_ + static_cast<std::uint64_t>(u) + (static_cast<std::uint64_t>(v) << 20) +
                     (static_cast<std::uint64_t>(time) << 40));
        return amplitude_ * (unit_interval(bits) + unit_interval(bits << 32) - 1) * 2.5;
    }

    std::uint64_t seed_;
    double across_, down_, slant_, amplitude_;
};

// A curved surface cut to an ellipse or a parallelogram.
struct Body {
    double x, y;
    std::array<double, 4> axes;
    bool round;
    double depth, slope_x, slope_y, dome;

    Body(Dice& dice, int width, int height, double slope, double relief)
        : x(dice.between(0, width)),
          y(dice.between(0, height)),
          axes{dice.around_zero(0.12), dice.around_zero(0.12), dice.around_zero(0.05), dice.around_zero(0.05)},
          round(dice.chance(0.5)),
          depth(dice.around_zero(relief)),
          slope_x(dice.around_zero(slope)),
          slope_y(dice.around_zero(slope)),
          dome(dice.around_zero(slope)) {
        dome *= dice.scale(0.0005, 0.03);
    }

    [[nodiscard]] bool covers(double at_x, double at_y) const {
        const double u = axes[0] * (at_x - x) + axes[1] * (at_y - y);
        const double v = axes[2] * (at_x - x) + axes[3] * (at_y - y);
        return round ? u * u + v * v < 1 : std::max(std::abs(u), std::abs(v)) < 1;
    }
    [[nodiscard]] double at(double at_x, double at_y) const {
        const double dx = at_x - x;
        const double dy = at_y - y;
        return depth + slope_x * dx + slope_y * dy + dome * (dx * dx + dy * dy);
    }
};

// The first body is the background.
const Body& body_at(const std::vector<Body>& bodies, double x, double y) {
    return *std::find_if(bodies.rbegin(), bodies.rend() - 1, [&](const Body& body) { return body.covers(x, y); });
}

}  // namespace

std::vector<DepthPlane> simulate_clip(std::uint64_t seed, int width, int height) {
    Dice dice(seed);
    const auto sometimes = [&](double probability, double low, double high) {
        return dice.chance(probability) ? dice.scale(low, high) : 0;
    };
    const auto noise = [&](double probability, double least, double most, double smallest, double largest) {
        const double amplitude = sometimes(probability, least, most);
        return Noise(dice, dice.scale(smallest, largest), amplitude);
    };
    const double slope = dice.chance(0.75) ? dice.scale(0.03, 1) : dice.scale(0.5, 10);
    const double relief = dice.scale(4, 100) * (1 + slope);
    std::vector<Body> bodies;
    for (int i = static_cast<int>(dice.between(1, 6)); i > 0; --i)
        bodies.emplace_back(dice, width, height, slope, relief);

    const double noisy = dice.chance(0.25) ? 0 : 1;
    const Noise texture = noise(0.7 * noisy, 0.15, 4, 4, 24);
    const Noise blotches = noise(0.7 * noisy, 0.1, 2.5, 2.5, 12);
    const Noise grain = dice.chance(0.12) ? noise(noisy, 0.3, 8, 0.5, 2) : noise(0.6 * noisy, 0.03, 0.4, 0.5, 3);
    const Noise patches = noise(0.25 * noisy, 0.3, 6, 4, 24);
    const Noise fray = noise(0.8 * noisy, 0.2, 2, 1.5, 8);
    const Noise dropouts = noise(0.35 * noisy, 1, 1, 4, 20);
    const Noise uneven_levels = noise(0.2, 0.05, 0.5, 0.5, 1.5);
    const double shadow = sometimes(0.3 * noisy, 1, 5);
    const double blur = sometimes(0.2, 0.3, 1);
    const double speed = sometimes(0.6, 0.3, 12);
    const std::array<double, 3> motion = {dice.around_zero(speed), dice.around_zero(speed),
                                          dice.around_zero(speed / 2)};

    std::vector<DepthPlane> clip(dice.chance(0.35) ? 1 : 4, DepthPlane(width, height));
    for (int time = 0; DepthPlane & picture : clip) {
        ++time;
        for (int row = 0; row < height; ++row) {
            for (int column = 0; column < width; ++column) {
                const double x = column + motion[0] * time;
                const double y = row + motion[1] * time;
                const double edge_x = x + fray.smooth(x, y, time);
                const double edge_y = y + fray.smooth(x + 99, y, time);
                const Body& body = body_at(bodies, edge_x, edge_y);
                double depth = body.at(x, y);
                if (blur > 0)
                    depth +=
                        (body_at(bodies, edge_x + blur, edge_y + blur).at(x, y) - depth) * (x - edge_x > 0 ? 0.3 : 0.6);
                depth += motion[2] * time + texture.smooth(x, y) + blotches.smooth(x, y, time) +
                         grain.smooth(x, y, time) + patches.patchy(edge_x, edge_y, time);
                depth += uneven_levels.smooth(depth, 0);
                const bool hole = dropouts.smooth(edge_x, edge_y) > 0.9 ||
                                  (shadow > 0 && body_at(bodies, edge_x + shadow, edge_y).depth > body.depth);
                picture(column, row) = hole ? 0 : static_cast<Sample>(std::clamp(30000 + depth, 1.0, 65535.0));
            }
        }
    }
    return clip;
}

}  // namespace segdepth::training
