#include "partition/contour_network.h"

#include <bit>

#include "common/portable_math.h"
#include "partition/contour_kernel.h"

namespace segdepth {
namespace {

constexpr std::array<std::int16_t, kPlainWeightCount> kPlainWeights{
#include "tables/plain_network.inc"
};
constexpr std::array<std::int16_t, kGuidedWeightCount> kGuidedWeights{
#include "tables/guided_network.inc"
};

constexpr std::uint64_t kLowBits = 0x5555555555555555;
constexpr int kLogitSteps = 32;  // table entries for each unit of a logit
constexpr int kLogitLimit = 8 * kLogitSteps;

constexpr auto kLogistic = [] {
    std::array<std::uint16_t, 2 * kLogitLimit + 1> table{};
    for (int i = -kLogitLimit; i <= kLogitLimit; ++i) {
        table[i + kLogitLimit] = static_cast<std::uint16_t>(65536 / (1 + portable_exp2(-1.5 * i / kLogitSteps)));
    }
    return table;
}();

// The first layer's rows for four moves at a time, summed in advance. The sums are exact.
struct Network {
    using Row = std::array<float, kContourFirstUnits>;

    alignas(64) std::array<std::array<Row, 256>, 8> quartets;
    alignas(64) std::array<float, kGuidedWeightCount> weights{};

    explicit Network(std::span<const std::int16_t> table) {
        for (std::size_t i = 0; i < table.size(); ++i) weights[i] = static_cast<float>(table[i]) * kContourWeightUnit;
        for (int quartet = 0; quartet < 8; ++quartet) {
            for (int moves = 0; moves < 256; ++moves) {
                Row sum{};
                for (int i = 0; i < 4; ++i) {
                    const float* weight = row((quartet * 4 + i) * 4 + (moves >> 2 * i & 3));
                    for (int unit = 0; unit < kContourFirstUnits; ++unit) sum[unit] += weight[unit];
                }
                quartets[quartet][moves] = sum;
            }
        }
    }
    [[nodiscard]] const float* row(std::ptrdiff_t index) const { return weights.data() + index * kContourFirstUnits; }
};

const Network& plain_network() {
    static const Network network(kPlainWeights);
    return network;
}

const Network& guided_network() {
    static const Network network(kGuidedWeights);
    return network;
}

// 1, 2, 3, 4-5, 6-7, 8-11, 12-15, 16-23, ... as 0, 1, 2, 3, ...
int half_octave(unsigned value) {
    const int octave = static_cast<int>(std::bit_width(value)) - 1;
    return octave == 0 ? 0 : 2 * octave - 1 + static_cast<int>(value >> (octave - 1) & 1);
}

// A digital straight line repeats itself: the move that the longest repetition predicts, and how sure that is.
int repetition_feature(std::uint64_t moves, int length) {
    int best = 0;  // the span, then the shortness of the period; without branches, which could not be predicted
#pragma GCC unroll 15
    for (int period = 2; period <= 16; ++period) {
        const int span = std::min(period + std::countr_zero((moves ^ moves >> 2 * period) | 1ULL << 62) / 2, length);
        best = std::max(best, (span * 32 + 31 - period) & -static_cast<int>(2 * span >= 3 * period));
    }
    const int best_span = best / 32;
    const int best_period = 31 - best % 32;
    if (best_span < 5) return 0;
    const int move = std::min(static_cast<int>(moves >> 2 * (best_period - 1) & 3), 2);
    return 1 + (move * 6 + std::min(half_octave(best_span) - 3, 4) + (best_span == 32 ? 1 : 0)) * 2 +
           (best_span >= 2 * best_period ? 1 : 0);
}

// On a shallow line each stair is as long as the one before, give or take one.
int stair_feature(const Trail& trail, std::uint64_t moves) {
    const int run = trail.runs[0];
    const int earlier = trail.runs[2];
    if (trail.runs[1] != 1 || earlier == 0 || (run < 31 && (moves >> 2 * (run + 1) & 3) != 0)) return 0;
    return 1 + (earlier < 4 ? 0 : earlier < 10 ? 9 : 18) + std::clamp(run - earlier, -4, 4) + 4;
}

int prediction_feature(const Trail& trail, const Hint& hint, int back) {
    const int predicted = hint.predicted;
    if (predicted < 0) return 0;
    const int ahead = (predicted >> trail.heading() & 1) | (predicted >> back & 1) << 1 |
                      (predicted >> reversed(back) & 1) << 2;
    const int streak = std::countr_one(trail.followed);
    return 1 + ahead * 6 + (streak == 0 ? (trail.followed != 0 ? 1 : 0) : 1 + static_cast<int>(std::bit_width(0U + streak)));
}

}  // namespace

ContourInputs contour_inputs(const Trail& trail, const Hint& hint) {
    const int heading = trail.heading();
    const std::uint64_t turn = kLowBits * (-heading & 3);
    std::uint64_t moves = ((trail.moves & kLowBits) + (turn & kLowBits)) ^ ((trail.moves ^ turn) & ~kLowBits);
    if (trail.length < 32) {  // moves before the start read as west
        const std::uint64_t unknown = ~std::uint64_t{0} << 2 * trail.length;
        moves = (moves & ~unknown) | (~kLowBits & unknown);
    }
    const std::uint64_t sideways = moves & kLowBits;
    const bool mirrored = (moves >> 1 & sideways & (0 - sideways)) != 0;
    if (mirrored) moves ^= sideways << 1;
    const int back = (heading + (mirrored ? 3 : 1)) & 3;

    const std::array<int, kContourFeatures> features{
        static_cast<int>(moves >> 2 & 63),
        half_octave(trail.length) * 2 + (heading & 1),
        repetition_feature(moves, trail.length),
        std::min(half_octave(trail.runs[0]), 11) * 2 + (heading & 1),
        stair_feature(trail, moves),
        prediction_feature(trail, hint, back)};
    constexpr std::array<int, kContourFeatures> kFirstRows{0, 64, 88, 125, 149, 177};
    ContourInputs inputs{moves, {}, back, hint.colour != nullptr, {}};
    if (inputs.guided) inputs.colour = hint.colour->features(hint.in_colour, heading, back);
    for (int i = 0; i < kContourFeatures; ++i) {
        inputs.rows[i] = static_cast<std::uint16_t>(kContourMoveRows + kFirstRows[i] + features[i]);
    }
    return inputs;
}

ContourLogits run_contour_network(const ContourInputs& inputs) {
    const Network& network = inputs.guided ? guided_network() : plain_network();
    ContourRows rows;
    for (int i = 0; i < 8; ++i) rows[i] = network.quartets[i][inputs.moves >> 8 * i & 255].data();
    for (int i = 0; i < kContourFeatures; ++i) rows[8 + i] = network.row(inputs.rows[i]);
    return contour_layers(rows, inputs.guided ? &inputs.colour : nullptr, network.row(kContourRows));
}

Probability logistic(float logit) {
    const float index = std::clamp(logit * kLogitSteps + (kLogitLimit + 0.5F), 0.0F, 2.0F * kLogitLimit);
    return kLogistic[static_cast<int>(index)];
}

std::array<float, 4> move_costs(const Trail& trail, const Hint& hint) {
    const ContourInputs inputs = contour_inputs(trail, hint);
    const ContourLogits logits = run_contour_network(inputs);
    const Probability turn = logistic(logits[0]);
    const Probability away = logistic(logits[1]);
    std::array<float, 4> costs{};
    costs[trail.heading()] = bit_cost(false, turn);
    costs[inputs.back] = bit_cost(true, turn) + bit_cost(false, away);
    costs[reversed(inputs.back)] = bit_cost(true, turn) + bit_cost(true, away);
    return costs;
}

}  // namespace segdepth
