// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/moment_kernels.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "encoder/regions/moment_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 4>;
using Strands = std::array<double, 4>;

HWY_INLINE auto widened(const float* values) {
    return hn::PromoteTo(Doubles(), hn::LoadU(hn::Rebind<float, Doubles>(), values));
}
HWY_INLINE double total(const Strands& strands) { return (strands[0] + strands[2]) + (strands[1] + strands[3]); }

RunSums sum_run(const float* data, const float* weights, int count) {
    const Doubles d;
    const int whole = count / 4 * 4;
    RunSums sums{};
    if (whole > 0) {
        std::array<Strands, 4> strands;
        for (int lane = 0; lane < 4; lane += static_cast<int>(hn::Lanes(d))) {
            auto values = hn::Zero(d);
            auto by_index = values;
            auto by_square = values;
            auto energy = values;
            auto index = hn::Iota(d, lane);
            for (int i = lane; i < whole; i += 4, index = hn::Add(index, hn::Set(d, 4))) {
                const auto datum = widened(data + i);
                const auto value = weights != nullptr ? hn::Mul(widened(weights + i), datum) : datum;
                values = hn::Add(values, value);
                by_index = hn::Add(by_index, hn::Mul(value, index));
                by_square = hn::Add(by_square, hn::Mul(hn::Mul(value, index), index));
                energy = hn::Add(energy, hn::Mul(value, datum));
            }
            hn::StoreU(values, d, &strands[0][lane]);
            hn::StoreU(by_index, d, &strands[1][lane]);
            hn::StoreU(by_square, d, &strands[2][lane]);
            hn::StoreU(energy, d, &strands[3][lane]);
        }
        sums = {total(strands[0]), total(strands[1]), total(strands[2]), total(strands[3])};
    }
    for (int i = whole; i < count; ++i) {
        const double value = weights != nullptr ? double{weights[i]} * data[i] : data[i];
        sums = {sums.values + value, sums.by_index + value * i, sums.by_square + value * i * i,
                sums.energy + value * data[i]};
    }
    return sums;
}

std::array<double, 5> sum_weights(const float* weights, int first, int count) {
    const Doubles d;
    const int whole = count / 4 * 4;
    std::array<double, 5> sums{};
    if (whole > 0) {
        std::array<Strands, 5> strands;
        for (int lane = 0; lane < 4; lane += static_cast<int>(hn::Lanes(d))) {
            auto by_0 = hn::Zero(d);
            auto by_1 = by_0;
            auto by_2 = by_0;
            auto by_3 = by_0;
            auto by_4 = by_0;
            auto x = hn::Iota(d, first + lane);
            for (int i = lane; i < whole; i += 4, x = hn::Add(x, hn::Set(d, 4))) {
                auto term = widened(weights + i);
                by_0 = hn::Add(by_0, term);
                by_1 = hn::Add(by_1, term = hn::Mul(term, x));
                by_2 = hn::Add(by_2, term = hn::Mul(term, x));
                by_3 = hn::Add(by_3, term = hn::Mul(term, x));
                by_4 = hn::Add(by_4, hn::Mul(term, x));
            }
            hn::StoreU(by_0, d, &strands[0][lane]);
            hn::StoreU(by_1, d, &strands[1][lane]);
            hn::StoreU(by_2, d, &strands[2][lane]);
            hn::StoreU(by_3, d, &strands[3][lane]);
            hn::StoreU(by_4, d, &strands[4][lane]);
        }
        for (int power = 0; power < 5; ++power) sums[power] = total(strands[power]);
    }
    for (int i = whole; i < count; ++i) {
        double term = weights[i];
        for (double& sum : sums) {
            sum += term;
            term *= first + i;
        }
    }
    return sums;
}

}  // namespace

const MomentKernels& moment_kernels() {
    static constexpr MomentKernels kKernels = {.sum_run = sum_run, .sum_weights = sum_weights};
    return kKernels;
}

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(MomentKernels, moment_kernels)
}  // namespace segdepth
#endif
