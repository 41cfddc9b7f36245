// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/synthetic.h"

#include <algorithm>
#include <cstdlib>

namespace segdepth::test {
namespace {

int full_scale(int bit_depth) { return (1 << bit_depth) - 1; }

Sample to_sample(double level, int bit_depth) {
    return static_cast<Sample>(std::clamp(static_cast<int>(level * full_scale(bit_depth)), 1, full_scale(bit_depth)));
}

void draw_ellipse(Random& random, DepthPlane& depth, int bit_depth, int shift) {
    const double centre_x = random.uniform() * depth.width() + shift;
    const double centre_y = random.uniform() * depth.height();
    const double radius_x = random.uniform(0.08, 0.3) * depth.width();
    const double radius_y = random.uniform(0.08, 0.3) * depth.height();
    const double level = random.uniform(0.4, 0.85);
    const double slope = random.uniform(-0.05, 0.05);
    const double dome = random.chance(0.5) ? 0.08 : 0;
    for (int y = 0; y < depth.height(); ++y) {
        for (int x = 0; x < depth.width(); ++x) {
            const double u = (x - centre_x) / radius_x;
            const double v = (y - centre_y) / radius_y;
            const double inside = 1 - u * u - v * v;
            if (inside > 0) depth(x, y) = to_sample(level + slope * u + dome * inside, bit_depth);
        }
    }
}

}  // namespace

DepthPlane synthetic_depth(Random& random, int width, int height, int bit_depth, int shift) {
    DepthPlane depth(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) depth(x, y) = to_sample(0.1 + 0.05 * x / width + 0.15 * y / height, bit_depth);
    }
    for (int left = random.between(3, 6); left > 0; --left) draw_ellipse(random, depth, bit_depth, shift);
    return depth;
}

DepthPlane noise_depth(Random& random, int width, int height, int bit_depth) {
    DepthPlane depth(width, height);
    for (std::size_t i = 0; i < depth.area(); ++i) {
        depth[i] = static_cast<Sample>(random.between(0, full_scale(bit_depth)));
    }
    return depth;
}

void add_noise(Random& random, DepthPlane& depth, int amplitude, int bit_depth) {
    for (std::size_t i = 0; i < depth.area(); ++i) {
        const int moved = depth[i] + random.between(-amplitude, amplitude);
        depth[i] = static_cast<Sample>(std::clamp(moved, 1, full_scale(bit_depth)));
    }
}

void add_holes(Random& random, DepthPlane& depth, int count, Sample invalid) {
    for (; count > 0; --count) {
        const int left = random.between(0, depth.width() - 1);
        const int top = random.between(0, depth.height() - 1);
        const int right = std::min(depth.width(), left + random.between(1, 6));
        const int bottom = std::min(depth.height(), top + random.between(1, 6));
        for (int y = top; y < bottom; ++y) std::fill(depth.row(y) + left, depth.row(y) + right, invalid);
    }
}

int largest_difference(DepthView a, DepthView b) {
    int largest = 0;
    for (int y = 0; y < a.height; ++y) {
        for (int x = 0; x < a.width; ++x) largest = std::max(largest, std::abs(a(x, y) - b(x, y)));
    }
    return largest;
}

double mean_squared_error(DepthView a, DepthView b) {
    double sum = 0;
    for (int y = 0; y < a.height; ++y) {
        for (int x = 0; x < a.width; ++x) {
            const double difference = a(x, y) - b(x, y);
            sum += difference * difference;
        }
    }
    return sum / static_cast<double>(a.area());
}

}  // namespace segdepth::test
