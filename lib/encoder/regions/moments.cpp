// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/moments.h"

namespace segdepth {

DataMoments DataMoments::moved(Point shift) const {
    const auto [once, by_x, by_y, by_xx, by_xy, by_yy] = products;
    const double x = shift.x;
    const double y = shift.y;
    const double across = by_x - x * once;
    const double down = by_y - y * once;
    return {{once, across, down, by_xx - x * (by_x + across), by_xy - x * by_y - y * across, by_yy - y * (by_y + down)},
            energy};
}

// The binomial theorem, by Horner's scheme along each axis in turn.
ShapeMoments moved(const ShapeMoments& moments, Point shift) {
    constexpr int kDegree = 4;
    ShapeMoments result = moments;
    const auto move_axis = [&](double by, auto index) {
        for (int other = 0; other < kDegree; ++other) {
            for (int done = 0; done < kDegree - other; ++done) {
                for (int power = kDegree - other; power > done; --power)
                    result.sums[index(power, other)] -= by * result.sums[index(power - 1, other)];
            }
        }
    };
    move_axis(shift.x, [](int power, int other) { return ShapeMoments::index(power, other); });
    move_axis(shift.y, [](int power, int other) { return ShapeMoments::index(other, power); });
    return result;
}

void add_shape(const MomentKernels& kernels, ShapeMoments& moments, Point at, int count, const float* weights) {
    if (weights == nullptr) return moments.add_run(at.x, at.x + count, at.y);
    const std::array<double, 5> sums = kernels.sum_weights(weights, at.x, count);
    moments.add_row(sums, at.y);
}

void add_data(const MomentKernels& kernels, DataMoments& moments, Point at, int count, const float* weights,
              const float* data) {
    const RunSums sums = kernels.sum_run(data, weights, count);
    const double once = sums.values;
    const double by_x = sums.by_index + at.x * once;
    const double by_xx = sums.by_square + at.x * (sums.by_index + by_x);
    const double energy = sums.energy;
    const double y = at.y;
    moments.add({{once, by_x, once * y, by_xx, by_x * y, once * y * y}, energy});
}

void load_row(const SearchTarget& target, int reference, int y, float* row) {
    const Sample* depth = target.depth.row(y);
    if (reference == 0) {
        std::copy_n(depth, target.depth.width, row);
        return;
    }
    const Sample* predicted = target.predictions[reference - 1].row(y);
    for (int x = 0; x < target.depth.width; ++x) row[x] = static_cast<float>(depth[x] - predicted[x]);
}

double polynomial_gain(const ShapeMoments& shape, const Terms& products, const Polynomial& polynomial) {
    double total = 0;
    for (int i = 0; i < kTerms; ++i) {
        double rest = 2 * products[i];
        for (int j = 0; j < kTerms; ++j) rest -= shape.product(i, j) * polynomial.terms[j];
        total += rest * polynomial.terms[i];
    }
    return total;
}

void measure_moments(const Partition& partition, const SearchTarget& target, std::vector<RegionMoments>& moments) {
    moments.assign(partition.regions(), {});
    const Point centre = centre_of(partition);
    const MomentKernels& kernels = moment_kernels();
    std::vector<float> row(partition.width());
    for (int y = 0; y < partition.height(); ++y) {
        for (int reference = 0; reference <= target.references(); ++reference) {
            load_row(target, reference, y, row.data());
            for (const Run& run : partition.row(y)) {
                const Point at = Point{run.begin, y} - centre;
                const float* weights = target.weights.empty() ? nullptr : &target.weights(run.begin, y);
                if (reference == 0) add_shape(kernels, moments[run.region].shape, at, run.end - run.begin, weights);
                add_data(kernels, moments[run.region].data[reference], at, run.end - run.begin, weights,
                         &row[run.begin]);
            }
        }
    }
}

namespace {

constexpr double kZeroBits = 1.5;      // of a level of zero
constexpr double kPredictedBonus = 3;  // bits that a predicted mean saves

// Any other level costs this much, and more with the logarithm of its square.
constexpr double kLevelBits = 3.5;
constexpr double kBitsForDoubledGain = 0.7;
constexpr double kSquaredStep = 9;  // in lambdas, roughly as step_of() has it

constexpr double kLeastSlopeBits = 4;    // no slope pays in a region whose error about its mean is worth less
constexpr double kLeastCurvedArea = 24;  // smaller regions are tried as planes only, for speed

// L D L^T of the monomials' products, unrolled, since merging spends its time here. Eigen's LDLT would not do: it
// pivots, and the terms must stay in their order, with those dropped that the shape cannot tell from earlier ones.
template <int kCount>
FitEstimate estimate_terms(const RegionMoments& moments, int references, double lambda) {
    std::array<Terms, kTerms> lower;
    std::array<Terms, kTerms> scaled;
    Terms inverse;
#pragma GCC unroll 6
    for (int i = 0; i < kCount; ++i) {
#pragma GCC unroll 6
        for (int j = 0; j <= i; ++j) {
            double rest = moments.shape.product(i, j);
#pragma GCC unroll 6
            for (int k = 0; k < j; ++k) rest -= lower[i][k] * scaled[j][k];
            if (j < i) {
                scaled[i][j] = rest;
                lower[i][j] = rest * inverse[j];
            } else {
                inverse[i] = rest > 1e-6 + 1e-13 * moments.shape.product(i, i) ? 1 / rest : 0;
            }
        }
    }

    const double per_step = 1 / (kSquaredStep * lambda);
    FitEstimate best{0, -1};
    for (int reference = 0; reference <= references; ++reference) {
        const DataMoments& data = moments.data[reference];
        Terms rest;
        double cost = data.energy;
        double least = 0;
#pragma GCC unroll 6
        for (int i = 0; i < kCount; ++i) {
            rest[i] = data.products[i];
#pragma GCC unroll 6
            for (int k = 0; k < i; ++k) rest[i] -= lower[i][k] * rest[k];
            const double gain = rest[i] * rest[i] * inverse[i];
            const double bits = kLevelBits + kBitsForDoubledGain * rough_log2(static_cast<float>(1 + gain * per_step));
            if (i == 0) {
                cost -= reference == 0 ? gain : std::max(gain - lambda * bits, 0.0) + lambda * kPredictedBonus;
            } else {
                cost += std::min(lambda * bits - gain, lambda * kZeroBits);
            }
            if (i == 0 || i == 2 || i == 5) least = i == 0 ? cost : std::min(least, cost);
        }
        if (best.reference < 0 || least < best.cost) best = {least, reference};
    }
    return best;
}

}  // namespace

FitEstimate estimate_fit(const RegionMoments& moments, int references, double lambda) {
    const double mass = moments.shape.sums[0];
    if (references == 0 && mass > 0) {
        const double error = moments.data[0].energy - moments.data[0].products[0] * moments.data[0].products[0] / mass;
        if (error < kLeastSlopeBits * lambda) return {error, 0};
    }
    return mass < kLeastCurvedArea ? estimate_terms<3>(moments, references, lambda)
                                   : estimate_terms<6>(moments, references, lambda);
}

}  // namespace segdepth
