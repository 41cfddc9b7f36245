// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/pyramid_search.h"

#include <climits>
#include <cmath>
#include <limits>

#include "encoder/samples/sample_presets.h"
#include "encoder/samples/shortcut_search.h"

namespace segdepth::samples {
namespace {

constexpr int kOne = 1 << kFraction;

// The step for a bound. Below twice the bound, every sample is within the bound of some rung.
constexpr double kStepPerBound = 1.9;
// PyramidHeader::shrink. A bound is the same at every level; squared error spreads from coarse levels to fine ones.
constexpr int kBoundedShrink = 16;
constexpr int kLossyShrink = 14;
// Entries of the table count as sparse when they are this far apart, against the tolerance's width and the step: any
// closer, and even steps are the coarser quantiser.
constexpr double kSparseWidths = 1.3;
constexpr double kSparseSteps = 0.7;

// An error in a coarse pass spreads to the samples interpolated from it, so its weight grows with each pass, up to a
// number of passes. Under a bound alone it matters only by pushing later samples over the bound.
struct ErrorSpread {
    double growth;
    int passes;

    [[nodiscard]] double inherited(int pass) const {
        double weight = 1;
        for (int i = 0; i < std::min(pass, passes); ++i) weight *= growth;
        return weight - 1;
    }
};
constexpr ErrorSpread kLossySpread{.growth = 1.7, .passes = 12};
constexpr ErrorSpread kBoundedSpread{.growth = 1.4, .passes = 6};
constexpr double kBitsPerBound = 1.5;  // the price of an inherited error as large as the bound

// Rough prices of a correction, where asking the models for each choice would be too slow.
constexpr float kCorrectionBits = 3.5F;
constexpr float kBitsPerDoubling = 1.5F;

// Whether the change since the previous picture is easier to interpolate than the picture itself.
bool previous_helps(DepthView source, const SampleContext& context, int step) {
    if (context.previous.empty()) return false;
    constexpr int kReach = 4;
    std::int64_t balance = 0;
    const int spacing = source.area() < 50000 ? 5 : 11;
    for (int y = 0; y < source.height; y += spacing) {
        for (int x = 0; x < source.width; x += spacing) {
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
    const double widest = kStepPerBound * tolerance.bound;
    const double balanced = 2 * std::sqrt(tolerance.lambda);
    const bool bounded = tolerance.lambda == 0 || widest < balanced;
    const double step = bounded ? widest : balanced;
    PyramidHeader header;
    header.step = static_cast<int>(std::clamp<double>(step * kOne, kOne, PyramidHeader::kLargestStep));
    header.shrink = bounded ? kBoundedShrink : kLossyShrink;
    header.sparse_gap = static_cast<int>(std::max(kSparseWidths * tolerance.width, kSparseSteps * step)) + 1;
    header.calm = sample_preset(preset).pyramid_calm;
    header.temporal = previous_helps(source, context, header.step);
    return header;
}

PyramidChoices::PyramidChoices(DepthView source, const PyramidSlice& slice, const Tolerance& tolerance)
    : source_(source),
      slice_(slice),
      tolerance_(tolerance),
      noise_limit_(noise_limit(source, slice.context.invalid, slice.header.step)),
      wanted_(source.width / 2 + 1),
      missed_(wanted_.size()) {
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
    const double bound = tolerance_.bound + 0.5;
    const double own = tolerance_.lambda > 0 ? 1 / tolerance_.lambda : 0;
    const double inherited = std::max(own * kLossySpread.inherited(pass.index),
                                      kBitsPerBound * kBoundedSpread.inherited(pass.index) / (bound * bound));
    own_price_ = static_cast<float>(own);
    spread_price_ = static_cast<float>(inherited / (kOne * kOne));
    negligible_ = std::min(tolerance_.bound * kOne + kOne / 2 - 1, own + inherited > 0 ? step_ / 2 - 1 : INT_MAX);
}

void PyramidChoices::start_row(const PyramidNode* nodes, int y, int parity, int count) {
    y_ = y << level_;
    parity_ = parity;
    sample_nodes(&source_(parity << level_, y_), 2 << level_, count, slice_.context.invalid, wanted_.data());
    const PyramidNode* const wanted = wanted_.data();
    std::uint8_t* const missed = missed_.data();
    // Holes are equal on both sides.
    const int most = negligible_ << kValueShift;
    const auto range = static_cast<unsigned>(2 * most);
    for (int i = 0; i < count; ++i) missed[i] = static_cast<unsigned>(nodes[i] - wanted[i] + most) > range ? 1 : 0;
}

float PyramidChoices::error_cost(int value, int aim) const {
    const int error = to_sample(value) - sample_;
    if (std::abs(error) > tolerance_.bound) return std::numeric_limits<float>::infinity();
    const auto square = [](int number) { return static_cast<float>(number) * static_cast<float>(number); };
    return own_price_ * square(error) + spread_price_ * square(value - aim);
}

StepSide PyramidChoices::side(const Prediction& prediction, const PyramidModeller& modeller) const {
    const auto cost = [&](int centre) {
        const int quarters = 4 * std::abs(centre - sample_ * kOne) / step_;
        const auto digits = static_cast<float>(std::bit_width(quarters / 2U));
        const float corrected =
            kCorrectionBits + kBitsPerDoubling * digits + static_cast<float>(std::min(quarters, 8)) / 8;
        return std::min(error_cost(centre, sample_ * kOne), corrected);
    };
    const Probability between = modeller.probability(pyramid_question::kBetween);
    const Probability higher = modeller.probability(pyramid_question::kHigher);
    const float low = bit_cost(false, higher) + cost(prediction.low);
    const float high = bit_cost(true, higher) + cost(prediction.high);
    if (bit_cost(true, between) + cost(prediction.smooth) < bit_cost(false, between) + std::min(low, high)) {
        return StepSide::between;
    }
    return high < low ? StepSide::high : StepSide::low;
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
        const float bits = steps == 0 ? 0 : 1 + kBitsPerDoubling * static_cast<float>(std::min(std::abs(steps) - 1, 2));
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

}  // namespace segdepth::samples
