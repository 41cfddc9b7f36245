// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/network/network_kernels.h"

#include <array>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/network/network_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using UnitTag = hn::CappedTag<float, 8>;
using Vector = hn::Vec<UnitTag>;

// Adds factor * row to four vectors of sums.
HWY_INLINE void add_row(float factor, const float* row, Vector& a, Vector& b, Vector& c, Vector& e) {
    const UnitTag d;
    const std::size_t lanes = hn::Lanes(d);
    const Vector factors = hn::Set(d, factor);
    a = hn::Add(a, hn::Mul(factors, hn::LoadU(d, row)));
    b = hn::Add(b, hn::Mul(factors, hn::LoadU(d, row + lanes)));
    c = hn::Add(c, hn::Mul(factors, hn::LoadU(d, row + 2 * lanes)));
    e = hn::Add(e, hn::Mul(factors, hn::LoadU(d, row + 3 * lanes)));
}

void multiply(const float* weights, const float* in, int inputs, int units, float floor, float* out) {
    const UnitTag d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    const Vector least = hn::Set(d, floor);
    for (int u = 0; u < units; u += 4 * lanes) {
        // NOLINTBEGIN(*-isolate-declaration): vectors cannot be array elements on every target
        Vector a = hn::Zero(d), b = a, c = a, e = a, f = a, g = a, h = a, k = a;
        // NOLINTEND(*-isolate-declaration)
        const float* rows = weights + u;
        for (int i = 0; i < inputs; i += 2, rows += 2 * units) {
            add_row(in[i], rows, a, b, c, e);
            add_row(in[i + 1], rows + units, f, g, h, k);
        }
        hn::StoreU(hn::Max(least, hn::Add(a, f)), d, &out[u]);
        hn::StoreU(hn::Max(least, hn::Add(b, g)), d, &out[u + lanes]);
        hn::StoreU(hn::Max(least, hn::Add(c, h)), d, &out[u + 2 * lanes]);
        hn::StoreU(hn::Max(least, hn::Add(e, k)), d, &out[u + 3 * lanes]);
    }
}

HWY_INLINE void move_weights(Vector gradient, Vector rate, float* weights, float* mean_squares) {
    const UnitTag d;
    const Vector old = hn::LoadU(d, mean_squares);
    const Vector square = hn::Add(hn::Mul(gradient, gradient), hn::Set(d, kEpsilon));
    const Vector mean_square = hn::Add(old, hn::Mul(hn::Sub(square, old), hn::Set(d, kMeanSquareRate)));
    hn::StoreU(mean_square, d, mean_squares);
    const Vector weight = hn::Add(hn::LoadU(d, weights), hn::Div(hn::Mul(gradient, rate), hn::Sqrt(mean_square)));
    hn::StoreU(hn::Min(hn::Max(weight, hn::Set(d, -kLargestWeight)), hn::Set(d, kLargestWeight)), d, weights);
}

void update_weights(const LayerView& view, const float* in, const float* gradients, float rate) {
    const UnitTag d;
    const int lanes = static_cast<int>(hn::Lanes(d));
    const LayerView layer = view;
    const Vector rates = hn::Set(d, rate);
    for (int u = 0; u < layer.units; u += 4 * lanes) {
        for (int i = 0; i < layer.inputs; ++i) {
            Vector a = hn::Zero(d), b = a, c = a, e = a;  // NOLINT(*-isolate-declaration)
#pragma GCC unroll 4
            for (int n = 0; n < kBatch; ++n)
                add_row(in[n * layer.inputs + i], &gradients[n * layer.units + u], a, b, c, e);
            const int at = i * layer.units + u;
            move_weights(a, rates, &layer.weights[at], &layer.mean_squares[at]);
            move_weights(b, rates, &layer.weights[at + lanes], &layer.mean_squares[at + lanes]);
            move_weights(c, rates, &layer.weights[at + 2 * lanes], &layer.mean_squares[at + 2 * lanes]);
            move_weights(e, rates, &layer.weights[at + 3 * lanes], &layer.mean_squares[at + 3 * lanes]);
        }
    }
}

void backward_output(float* weights, const float* units, int count, float error, float step, float* gradients) {
    const UnitTag d;
    for (int u = 0; u < count; u += static_cast<int>(hn::Lanes(d))) {
        const Vector unit = hn::LoadU(d, units + u);
        const Vector weight = hn::LoadU(d, weights + u);
        const Vector share = hn::IfThenElseZero(hn::Gt(unit, hn::Zero(d)), hn::Mul(hn::Set(d, error), weight));
        hn::StoreU(hn::Add(hn::LoadU(d, gradients + u), share), d, gradients + u);
        hn::StoreU(hn::Add(weight, hn::Mul(hn::Set(d, step), unit)), d, weights + u);
    }
}

float dot(const float* a, const float* b, int count) {
    const UnitTag d;
    std::array<float, 8> sums{};
    for (int lane = 0; lane < 8; lane += static_cast<int>(hn::Lanes(d))) {
        Vector sum = hn::Zero(d);
        for (int i = lane; i < count; i += 8) sum = hn::Add(sum, hn::Mul(hn::LoadU(d, a + i), hn::LoadU(d, b + i)));
        hn::StoreU(sum, d, &sums[lane]);
    }
    return add_pairwise(sums.data());
}

}  // namespace

const NetworkKernels& network_kernels() {
    static constexpr NetworkKernels kKernels = {multiply, update_weights, backward_output, dot};
    return kKernels;
}

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth::samples {

SEGDEPTH_DISPATCH(NetworkKernels, network_kernels)

}  // namespace segdepth::samples
#endif
