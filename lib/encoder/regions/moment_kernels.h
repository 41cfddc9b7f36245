// SPDX-License-Identifier: LGPL-2.1-or-later
// Sums along one run. Every instruction set adds in the same order: in four interleaved
// partial sums, and then the rest. Nothing is read past `count`.
#pragma once

#include <array>

namespace segdepth {

// Of v = weight * data at index i: v, v i, v i^2 and v * data.
struct RunSums {
    double values;
    double by_index;
    double by_square;
    double energy;
};

struct MomentKernels {
    // `weights` may be null.
    RunSums (*sum_run)(const float* data, const float* weights, int count);
    // Of weight * (first + i)^k, for k = 0 .. 4.
    std::array<double, 5> (*sum_weights)(const float* weights, int first, int count);
};

const MomentKernels& moment_kernels();
extern const MomentKernels kPlainMomentKernels;

}  // namespace segdepth
