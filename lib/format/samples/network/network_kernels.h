// SPDX-License-Identifier: LGPL-2.1-or-later
// The arithmetic of the network, with run-time dispatch (format 7.9).
//
// Lanes never mix and every sum runs in index order, so each version gives the bits of the plain one.
#pragma once

namespace segdepth::samples {

inline constexpr int kUnitGroup = 32;  // layers have a multiple of this many units
inline constexpr int kBatch = 16;      // samples whose gradients make one update of the hidden layers

// Weights are stored input by input.
struct LayerView {
    float* weights;
    float* mean_squares;  // the running mean square of each weight's gradient
    int inputs;
    int units;
};

// RMSprop. Gradients are stored negated, so an update adds them.
inline constexpr float kMeanSquareRate = 1.0F / 64;
inline constexpr float kEpsilon = 1.0F / 1024;  // also keeps the mean squares out of the subnormal range
inline constexpr float kLargestWeight = 16;

struct NetworkKernels {
    // out[u] = max(floor, the sum over i of in[i] * weights[i][u]), even and odd i summed apart
    void (*multiply)(const float* weights, const float* in, int inputs, int units, float floor, float* out);
    // One RMSprop step from kBatch rows of inputs and of the units' gradients.
    void (*update_weights)(const LayerView& layer, const float* in, const float* gradients, float rate);
    // For the units that are active, gradients[u] += error * weights[u]; then weights[u] += step * units[u].
    void (*backward_output)(float* weights, const float* units, int count, float error, float step, float* gradients);
    // The sum of a[i] * b[i], as eight interleaved sums added pairwise. `count` is a multiple of 8.
    float (*dot)(const float* a, const float* b, int count);
};

const NetworkKernels& network_kernels();
extern const NetworkKernels kPlainNetworkKernels;

inline float add_pairwise(const float* sums) {
    return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

}  // namespace segdepth::samples
