// SPDX-License-Identifier: LGPL-2.1-or-later
// Seeded random numbers and depth maps that are the same with every compiler and standard library.
#pragma once

#include <cstdint>
#include <random>

#include "base/plane.h"

namespace segdepth::test {

// The standard fixes this engine's output, but not that of its distributions.
class Random {
public:
    explicit Random(std::uint64_t seed) : engine_(seed) {}

    std::uint64_t next() { return engine_(); }
    // Both ends are included.
    int between(int low, int high) { return low + static_cast<int>(next() % (std::int64_t{high} - low + 1)); }
    double uniform(double low = 0, double high = 1) {
        return low + (high - low) * static_cast<double>(next() >> 11) * 0x1p-53;
    }
    bool chance(double probability) { return uniform() < probability; }

private:
    std::mt19937_64 engine_;
};

// Domed and slanted ellipses before a slanted wall, in 1 .. 2^bit_depth - 1. `shift` moves the ellipses to the right,
// so equal seeds give the pictures of a video.
DepthPlane synthetic_depth(Random& random, int width, int height, int bit_depth = 8, int shift = 0);

// Every sample is uniform in 0 .. 2^bit_depth - 1.
DepthPlane noise_depth(Random& random, int width, int height, int bit_depth = 8);

// Moves each sample by up to `amplitude`, staying in 1 .. 2^bit_depth - 1.
void add_noise(Random& random, DepthPlane& depth, int amplitude, int bit_depth);

// Sets `count` small rectangles to `invalid`.
void add_holes(Random& random, DepthPlane& depth, int count, Sample invalid = 0);

int largest_difference(DepthView a, DepthView b);
double mean_squared_error(DepthView a, DepthView b);

}  // namespace segdepth::test
