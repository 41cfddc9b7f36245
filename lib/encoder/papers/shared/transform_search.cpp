// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/shared/transform_search.h"

#include <cmath>
#include <limits>

namespace segdepth::methods {
namespace {

constexpr double kLevelBits = 5;  // with its sign, and the flag that says whether it is the last
constexpr double kZeroBits = 0.4;
constexpr double kBlockBits = 2;
constexpr double kRounding = 0.35;  // below a half, since the smaller level costs fewer bits

using Coefficients = std::array<double, std::tuple_size_v<Tile>>;

// Transforms the columns and leaves them as rows, so that doing it twice gives the whole transform.
template <int kSize>
void transform_columns(const Coefficients& in, Coefficients& out) {
    const std::vector<double>& basis = Transform::of(kSize).basis;
    for (int k = 0; k < kSize; ++k) {
        std::array<double, kSize> sums{};
        for (int i = 0; i < kSize; ++i) {
            const double weight = basis[k * kSize + i];
            for (int x = 0; x < kSize; ++x) sums[x] += weight * in[i * kSize + x];
        }
        for (int x = 0; x < kSize; ++x) out[x * kSize + k] = sums[x];
    }
}

void transform(int size, Coefficients& values) {
    constexpr std::array kPasses{transform_columns<4>, transform_columns<8>, transform_columns<16>,
                                 transform_columns<32>};
    Coefficients half;
    kPasses[size_class(size)](values, half);
    kPasses[size_class(size)](half, values);
}

}  // namespace

double squared_error(const Tile& a, const Tile& b, int area) {
    std::int64_t sum = 0;
    for (int i = 0; i < area; ++i) sum += std::int64_t{a[i] - b[i]} * (a[i] - b[i]);
    return static_cast<double>(sum);
}

int choose_spatial_mode(const Plane<int>& decoded, Block block, const Tile& source,
                        const SymbolModel<kSpatialModes>& model, int modes, double lambda, Tile& prediction) {
    int best = 0;
    double least = std::numeric_limits<double>::infinity();
    for (int mode = 0; mode < modes; ++mode) {
        predict_block(decoded, block, mode, prediction);
        const double cost = squared_error(source, prediction, block.area()) + lambda * model.cost(mode);
        if (cost < least) {
            least = cost;
            best = mode;
        }
    }
    predict_block(decoded, block, best, prediction);
    return best;
}

double choose_levels(const Tile& source, const Tile& prediction, int size, double step, double lambda, Levels& levels) {
    levels.clear();
    double error = squared_error(source, prediction, size * size);
    if (error < lambda * (kLevelBits + kBlockBits)) return error;

    Coefficients coefficients;
    for (int i = 0; i < size * size; ++i) coefficients[i] = source[i] - prediction[i];
    transform(size, coefficients);

    double least_cost = error;
    double least_error = error;
    std::size_t kept = 0;
    double bits = kBlockBits;
    for (const auto [u, v] : Transform::of(size).scan) {
        const double coefficient = coefficients[v * size + u];
        const int magnitude = static_cast<int>(std::abs(coefficient) / step + kRounding);
        levels.push_back(coefficient < 0 ? -magnitude : magnitude);
        bits += magnitude == 0 ? kZeroBits : kLevelBits + 2 * (static_cast<int>(std::bit_width(0U + magnitude)) - 1);
        const double rest = coefficient - levels.back() * step;
        error += rest * rest - coefficient * coefficient;
        if (magnitude != 0 && error + lambda * bits < least_cost) {
            least_cost = error + lambda * bits;
            least_error = error;
            kept = levels.size();
        }
    }
    levels.resize(kept);
    return least_error;
}

}  // namespace segdepth::methods
