// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of each network kernel.
#include <algorithm>
#include <array>
#include <cmath>

#include "format/samples/network/network_kernels.h"

namespace segdepth::samples {
namespace {

void multiply(const float* weights, const float* in, int inputs, int units, float floor, float* out) {
    for (int u = 0; u < units; ++u) {
        std::array<float, 2> sums{};
        for (int i = 0; i < inputs; ++i) sums[i % 2] += in[i] * weights[i * units + u];
        out[u] = std::max(floor, sums[0] + sums[1]);
    }
}

void update_weights(const LayerView& layer, const float* in, const float* gradients, float rate) {
    for (int i = 0; i < layer.inputs; ++i) {
        for (int u = 0; u < layer.units; ++u) {
            float gradient = 0;
            for (int b = 0; b < kBatch; ++b) gradient += in[b * layer.inputs + i] * gradients[b * layer.units + u];
            float& mean_square = layer.mean_squares[i * layer.units + u];
            float& weight = layer.weights[i * layer.units + u];
            mean_square += (gradient * gradient + kEpsilon - mean_square) * kMeanSquareRate;
            weight = std::clamp(weight + gradient * rate / std::sqrt(mean_square), -kLargestWeight, kLargestWeight);
        }
    }
}

void backward_output(float* weights, const float* units, int count, float error, float step, float* gradients) {
    for (int u = 0; u < count; ++u) {
        gradients[u] += units[u] > 0 ? error * weights[u] : 0;
        weights[u] += step * units[u];
    }
}

float dot(const float* a, const float* b, int count) {
    std::array<float, 8> sums{};
    for (int i = 0; i < count; ++i) sums[i % 8] += a[i] * b[i];
    return add_pairwise(sums.data());
}

}  // namespace

const NetworkKernels kPlainNetworkKernels = {multiply, update_weights, backward_output, dot};

}  // namespace segdepth::samples
