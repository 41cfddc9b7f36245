// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/pyramid_search.h"

#include <climits>
#include <cmath>
#include <limits>

#include "encoder/samples/shortcut_search.h"

namespace segdepth::exact {
namespace {

constexpr int kOne = 1 << kFraction;

// Whether the change since the previous picture is easier to interpolate than the picture itself.
bool previous_helps(DepthView source, const SampleContext& context, int step) {
    if (context.previous.empty()) return false;
    constexpr int kReach = 4;
    std::int64_t balance = 0;
    for (int y = 0; y < source.height; y += 5) {
        for (int x = 0; x < source.width; x += 5) {
            bool valid = true;
            const auto miss = [&](DepthView depth) {
                const auto at = [&](int dx, int dy) {
                    const int value = depth.clamped(x + dx, y + dy);
                    valid = valid && value != context.invalid;
                    return value;
                };
                return 4 * at(0, 0) - at(-kReach, 0) - at(kReach, 0) - at(0, -kReach) - at(0, kReach);
            };
            const int now = miss(source);
            const int before = miss(context.previous);
            const auto cost = [&](int error) { return std::min(std::abs(error) * kOne / 4, 2 * step); };
            if (valid) balance += cost(now) - cost(now - before);
        }
    }
    return balance >= 0;
}

// A second difference below this is taken for noise. A mean that leaves out the large ones is not misled by steps.
int noise_limit(DepthView source, int invalid, int step) {
    std::int64_t sum = 0;
    std::int64_t count = 1;
    for (int y = 0; y < source.height; y += 7) {
        for (int x = 1; x + 1 < source.width; x += 7) {
            const int bend = std::abs(source(x - 1, y) + source(x + 1, y) - 2 * source(x, y));
            if (source(x, y) == invalid || bend * kOne > 4 * step) continue;
            sum += bend;
            ++count;
        }
    }
    return static_cast<int>(4 * sum / count + 1);
}

}  // namespace

PyramidHeader choose_pyramid_header(DepthView source, const SampleContext& context, const Tolerance& tolerance,
                                    Preset preset) {
    // Even the widest step leaves every sample within the bound of some rung.
    const double widest = 1.9 * tolerance.bound;
    const double balanced = 2 * std::sqrt(tolerance.lambda);
    const bool bounded = tolerance.lambda == 0 || widest < balanced;
    const double step = bounded ? widest : balanced;
    PyramidHeader header;
    header.step = static_cast<int>(std::clamp<double>(step * kOne, kOne, PyramidHeader::kLargestStep));
    header.shrink = bounded ? 16 : 14;
    header.sparse_gap = static_cast<int>(std::max(1.3 * tolerance.width, 0.7 * step)) + 1;
    header.calm = preset == Preset::slow ? 4 : 8;
    header.temporal = previous_helps(source, context, header.step);
    return header;
}

PyramidChoices::PyramidChoices(DepthView source, const PyramidSlice& slice, const Tolerance& tolerance)
    : source_(source),
      slice_(slice),
      tolerance_(tolerance),
      noise_limit_(noise_limit(source, slice.context.invalid, slice.header.step)) {
    if (slice.header.temporal && tolerance.lambda == 0) {
        settled_ = blocks_within(source, slice.context.previous, slice.context.invalid, tolerance.bound);
    }
}

// Improving what is good enough already would only cost bits and flicker.
bool PyramidChoices::is_settled(int value) const {
    return !settled_.empty() && settled_(x_ / kStillBlock, y_ / kStillBlock) != 0 &&
           to_sample(value) == slice_.context.previous(x_, y_);
}

// The sample without its noise, which the samples interpolated from it should not inherit. Opposite neighbours are
// taken in pairs, so that a slope does not pull the mean.
int PyramidChoices::aim() const {
    if (spread_price_ == 0 || !source_.contains(x_ - 1, y_ - 1) || !source_.contains(x_ + 1, y_ + 1))
        return sample_ * kOne;
    const Sample* here = &source_(x_, y_);
    int sum = 0;
    for (const std::ptrdiff_t step : {std::ptrdiff_t{1}, source_.stride - 1, source_.stride, source_.stride + 1}) {
        const int bend = here[-step] + here[step] - 2 * sample_;
        sum += std::abs(bend) <= noise_limit_ ? bend : 0;
    }
    return sample_ * kOne + sum * kOne / 9;
}

void PyramidChoices::start_pass(const Pass& pass) {
    level_ = pass.level();
    step_ = pass.step;
    // An error in a coarse pass spreads to the samples that are interpolated from it.
    const auto spread = [&](double growth, int passes) {
        double weight = 1;
        for (int i = 0; i < std::min(pass.index, passes); ++i) weight *= growth;
        return weight - 1;
    };
    const double bound = tolerance_.bound + 0.5;
    const double own = tolerance_.lambda > 0 ? 1 / tolerance_.lambda : 0;
    const double inherited = std::max(own * spread(1.7, 12), 1.5 * spread(1.4, 6) / (bound * bound));
    own_price_ = static_cast<float>(own);
    spread_price_ = static_cast<float>(inherited / (kOne * kOne));
    negligible_ = std::min(tolerance_.bound * kOne + kOne / 2 - 1, own + inherited > 0 ? step_ / 2 - 1 : INT_MAX);
}

float PyramidChoices::error_cost(int value, int aim) const {
    const int error = to_sample(value) - sample_;
    if (std::abs(error) > tolerance_.bound) return std::numeric_limits<float>::infinity();
    const auto square = [](int number) { return static_cast<float>(number) * static_cast<float>(number); };
    return own_price_ * square(error) + spread_price_ * square(value - aim);
}

Side PyramidChoices::side(const Prediction& prediction, const PyramidOracle& oracle) const {
    const auto cost = [&](int centre) {
        const int quarters = 4 * std::abs(centre - sample_ * kOne) / step_;
        const auto digits = static_cast<float>(std::bit_width(quarters / 2U));
        const float corrected = 3.5F + 1.5F * digits + static_cast<float>(std::min(quarters, 8)) / 8;
        return std::min(error_cost(centre, sample_ * kOne), corrected);
    };
    const Probability between = oracle.probability(pyramid_question::kBetween);
    const Probability higher = oracle.probability(pyramid_question::kHigher);
    const float low = bit_cost(false, higher) + cost(prediction.low);
    const float high = bit_cost(true, higher) + cost(prediction.high);
    if (bit_cost(true, between) + cost(prediction.smooth) < bit_cost(false, between) + std::min(low, high)) {
        return Side::between;
    }
    return high < low ? Side::high : Side::low;
}

// The rung nearest to the sample is always within the bound.
int PyramidChoices::steps(const Ladder& ladder, Probability differs) const {
    if (is_settled(ladder.start)) return 0;
    const auto nearest = [&](int value) {
        if (ladder.table != nullptr) return slice_.rank_of[sample_] - ladder.rank;
        const int error = value - ladder.start;
        return (error + (error < 0 ? -ladder.unit : ladder.unit) / 2) / ladder.unit;
    };
    const int target = aim();
    const auto cost = [&](int steps) {
        const float bits = steps == 0 ? 0 : 1 + 1.5F * static_cast<float>(std::min(std::abs(steps) - 1, 2));
        return error_cost(ladder.at(steps), target) + bit_cost(steps != 0, differs) + bits;
    };
    int best = nearest(sample_ * kOne);
    float least = cost(best);
    const int aimed = nearest(std::clamp(target, 0, ladder.top));
    for (const int steps : {aimed, aimed - std::clamp(aimed, -1, 1), 0}) {
        if (steps == best) continue;
        const float candidate = cost(steps);
        if (candidate < least) best = steps;
        least = std::min(least, candidate);
    }
    return best;
}

}  // namespace segdepth::exact
