// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/atoms/seed_kernels.h"

namespace segdepth {
namespace {

float under_window(const Field& cells, int x, int y, float near, float far) {
    const auto five_taps = [&](const auto& at) { return at(0) + ((at(-1) + at(1)) * near + (at(-2) + at(2)) * far); };
    return five_taps([&](int dx) { return five_taps([&](int dy) { return cells(x + dx, y + dy); }); });
}

float measure_gains(const Field& products, const Field& energies, Field& gains) {
    gains.resize_like(products);
    float largest = 0;
    for (int y = 0; y < gains.height(); ++y) {
        for (int x = 0; x < gains.width(); ++x) {
            const float correlation = under_window(products, x, y, kSeedNear, kSeedFar);
            const float energy = under_window(energies, x, y, kSeedNear * kSeedNear, kSeedFar * kSeedFar);
            gains(x, y) = correlation * correlation / (energy + kLeastAtomEnergy);
            largest = std::max(largest, gains(x, y));
        }
    }
    return largest;
}

bool any_above(const float* values, int count, float limit) {
    return std::any_of(values, values + count, [&](float value) { return value > limit; });
}

}  // namespace

const SeedKernels kPlainSeedKernels = {.measure_gains = measure_gains, .any_above = any_above};

}  // namespace segdepth
