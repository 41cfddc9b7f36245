// SPDX-License-Identifier: LGPL-2.1-or-later
#include "network_trainer.h"

#include <Eigen/Core>
#include <cmath>
#include <random>

namespace segdepth::train {
namespace {

constexpr std::ptrdiff_t kFirst = kContourFirstUnits;
constexpr std::ptrdiff_t kSecond = kContourSecondUnits;
constexpr std::ptrdiff_t kHidden = kContourSecondWeights;
constexpr std::ptrdiff_t kBiases = kContourSecondBiases;
constexpr std::ptrdiff_t kOutputs = kContourOutputWeights;
constexpr std::ptrdiff_t kOutputBiases = kContourOutputBiases;
constexpr float kWeightUnit = 1.0F / (1 << kContourWeightBits);
using First = Eigen::Matrix<float, kFirst, 1>;
using Second = Eigen::Matrix<float, kSecond, 1>;
using Hidden = Eigen::Matrix<float, kSecond, kFirst>;

using Colour = Eigen::Matrix<float, kColourFeatures, 1>;
using ColourRows = Eigen::Matrix<float, kFirst, kColourFeatures>;

template <class Visit>
void for_each_row(const Move& move, Visit visit) {
    for (int i = 0; i < 32; ++i) visit((i * 4 + static_cast<int>(move.earlier >> 2 * i & 3)) * kFirst);
    for (const int row : std::span(move.rows).first(move.row_count)) visit(row * kFirst);
}

// The move's bits. Adds their gradient, in nats, unless that is null.
// `leak` is a unit's slope below 0. The format has none.
float evaluate(const Eigen::VectorXf& weights, const Move& move, float leak, Eigen::VectorXf* gradient) {
    constexpr float kLogitScale = 1.5F * 0.6931472F;  // logistic() raises 2 to 1.5 times the logit
    const bool guided = weights.size() == kGuidedWeightCount;
    First first = First::Zero();
    for_each_row(move, [&](std::ptrdiff_t at) { first += weights.segment<kFirst>(at); });
    const Colour colour =
        Eigen::Map<const Eigen::Matrix<std::int16_t, kColourFeatures, 1>>(move.colour.data()).cast<float>() /
        (1 << kColourFeatureBits);
    if (guided) first += Eigen::Map<const ColourRows>(weights.data() + kPlainWeightCount).lazyProduct(colour);
    first = first.cwiseMax(leak * first);
    const Eigen::Map<const Hidden> hidden(weights.data() + kHidden);
    Second second = hidden.lazyProduct(first) + weights.segment<kSecond>(kBiases);
    second = second.cwiseMax(leak * second);

    float bits = 0;
    Second second_slope = Second::Zero();
    for (int output = 0; output < (move.turns ? 2 : 1); ++output) {
        const auto own = weights.segment<kSecond>(kOutputs + output * kSecond);
        const float one = 1 / (1 + std::exp(-kLogitScale * (own.dot(second) + weights[kOutputBiases + output])));
        const bool value = output == 0 ? move.turns : move.away;
        bits -= std::log2(std::max(value ? one : 1 - one, 1e-6F));
        if (gradient == nullptr) continue;
        const float slope = one - (value ? 1.0F : 0.0F);
        gradient->segment<kSecond>(kOutputs + output * kSecond) += slope * second;
        (*gradient)[kOutputBiases + output] += slope;
        second_slope += slope * own;
    }
    if (gradient == nullptr) return bits;
    second_slope = (second.array() > 0).select(second_slope, leak * second_slope);
    gradient->segment<kSecond>(kBiases) += second_slope;
    Eigen::Map<Hidden>(gradient->data() + kHidden) += second_slope.lazyProduct(first.transpose());
    First first_slope = hidden.transpose().lazyProduct(second_slope);
    first_slope = (first.array() > 0).select(first_slope, leak * first_slope);
    for_each_row(move, [&](std::ptrdiff_t at) { gradient->segment<kFirst>(at) += first_slope; });
    if (guided)
        Eigen::Map<ColourRows>(gradient->data() + kPlainWeightCount) += first_slope.lazyProduct(colour.transpose());
    return bits;
}

}  // namespace

std::vector<int> train_network(std::span<const Move> moves, bool guided, int epochs) {
    constexpr int kBatch = 512;
    constexpr float kDecay = 0.08F;
    const int count = guided ? kGuidedWeightCount : kPlainWeightCount;
    std::mt19937 random(1);  // NOLINT(cert-msc*): the result must repeat
    Eigen::VectorXf weights(count);
    for (int i = 0; i < count; ++i)
        weights[i] =
            (static_cast<float>(random() % 2001) / 1000 - 1) * (i < kHidden || i >= kPlainWeightCount ? 0.08F : 0.3F);
    // Many patches never occur, and their rows should then say nothing.
    weights.segment(kContourPatchLineRows * kFirst, (kContourRows - kContourPatchLineRows) * kFirst).setZero();
    Eigen::VectorXf gradient(count);
    Eigen::ArrayXf mean = Eigen::ArrayXf::Zero(count);
    Eigen::ArrayXf square = mean;
    const std::size_t steps = epochs * moves.size() / kBatch;
    for (std::size_t step = 0; step < steps; ++step) {
        gradient.setZero();
        const auto done = static_cast<float>(step);
        // Without a leak at first, a third of the units fall silent and never learn again.
        const float leak = 0.2F * std::max(0.0F, 1 - 1.5F * done / static_cast<float>(steps));
        for (int i = 0; i < kBatch; ++i) evaluate(weights, moves[random() % moves.size()], leak, &gradient);
        const float rate = 0.008F * std::min(done / 200, 1 - done / static_cast<float>(steps));
        mean = 0.9F * mean + 0.1F * gradient.array() + 1e-12F;
        square = 0.995F * square + 0.005F * gradient.array().square() + 1e-12F;
        weights.array() -= rate * (mean / (square.sqrt() + 1e-2F) + kDecay * weights.array());
    }
    std::vector<int> rounded;
    for (const float weight : weights) rounded.push_back(static_cast<int>(std::lround(weight / kWeightUnit)));
    return rounded;
}

double mean_bits(std::span<const int> weights, std::span<const Move> moves) {
    const Eigen::VectorXf scaled =
        Eigen::Map<const Eigen::VectorXi>(weights.data(), std::ssize(weights)).cast<float>() * kWeightUnit;
    double bits = 0;
    for (const Move& move : moves) bits += evaluate(scaled, move, 0, nullptr);
    return bits / static_cast<double>(moves.size());
}

}  // namespace segdepth::train
