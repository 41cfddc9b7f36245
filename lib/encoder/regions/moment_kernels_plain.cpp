// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/moment_kernels.h"

namespace segdepth {
namespace {

template <std::size_t kSums, class Terms>
std::array<double, kSums> sum_terms(int count, Terms terms_at) {
    const int whole = count / 4 * 4;
    std::array<std::array<double, kSums>, 4> partial{};
    const auto add = [&](int i, std::array<double, kSums>& sums) {
        const std::array<double, kSums> terms = terms_at(i);
        for (std::size_t k = 0; k < kSums; ++k) sums[k] += terms[k];
    };
    for (int i = 0; i < whole; ++i) add(i, partial[i % 4]);
    std::array<double, kSums> sums;
    for (std::size_t k = 0; k < kSums; ++k) sums[k] = (partial[0][k] + partial[2][k]) + (partial[1][k] + partial[3][k]);
    for (int i = whole; i < count; ++i) add(i, sums);
    return sums;
}

RunSums sum_run(const float* data, const float* weights, int count) {
    const auto [values, by_index, by_square, energy] = sum_terms<4>(count, [&](int i) {
        const double value = weights != nullptr ? double{weights[i]} * data[i] : data[i];
        return std::array{value, value * i, value * i * i, value * data[i]};
    });
    return {values, by_index, by_square, energy};
}

std::array<double, 5> sum_weights(const float* weights, int first, int count) {
    return sum_terms<5>(count, [&](int i) {
        const double weight = weights[i];
        const double x = first + i;
        return std::array{weight, weight * x, weight * x * x, weight * x * x * x, weight * x * x * x * x};
    });
}

}  // namespace

constinit const MomentKernels kPlainMomentKernels = {.sum_run = sum_run, .sum_weights = sum_weights};

}  // namespace segdepth
