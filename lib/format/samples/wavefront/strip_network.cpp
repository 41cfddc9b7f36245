// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strip_network.h"

namespace segdepth::samples {
namespace {

constexpr float kFirstMeanSquare = 65536;
constexpr float kQuestionRate = 1.0F / 512;
constexpr float kLayerRate = 0.75F;    // in 256ths
constexpr float kBoostHalfLife = 512;  // in batches

constexpr std::array<std::int16_t, StripNetwork::kWeightCount> kTrained = {
#include "format/tables/v2/strip_network.inc"
};

// A table lists the layer's weights input by input.
int place_of(int index) { return layer_index(index / kStripUnits, index % kStripUnits); }

}  // namespace

StripNetwork::StripNetwork() : StripNetwork(kTrained) {}

StripNetwork::StripNetwork(std::span<const std::int16_t> weights) {
    auto next = weights.begin();
    for (int i = 0; i < kLayerWeights; ++i) layer_.weights.move(place_of(i), *next++);
    for (QuestionWeights& question : questions_) {
        for (int u = 0; u < kStripUnits; ++u) question.move(u, *next++);
    }
    for (int i = 0; i < question::kCount; ++i) biases_.move(i, *next++);
    layer_.mean_squares.fill(kFirstMeanSquare);
}

std::vector<std::int16_t> StripNetwork::weights() const {
    std::vector<std::int16_t> all(kLayerWeights);
    for (int i = 0; i < kLayerWeights; ++i) all[i] = layer_.weights.whole[place_of(i)];
    for (const QuestionWeights& question : questions_)
        all.insert(all.end(), question.whole.begin(), question.whole.end());
    all.insert(all.end(), biases_.whole.begin(), biases_.whole.end());
    return all;
}

// A sample is chosen in proportion to its error and weighted by the inverse: most are skipped, with little bias.
void StripNetwork::backward(const Description& description, int k, int patience) {
    pending_loss_ = pending_loss_ % patience;
    const float weight = 1 / static_cast<float>(std::clamp(loss_, 1, 65536));
    const float factor = rate_scale_ * (1 + early_boost_);
    alignas(64) std::array<float, kStripUnits> gradients{};
    for (const Answer& answer : std::span(answers_).first(answer_count_)) {
        const float error = static_cast<float>(answer.error) * weight;
        const float step = error * (kQuestionRate * factor);
        kernels_->backward(questions_[answer.question], activations_.units[k], 4 * error, step, gradients.data());
        biases_.move(answer.question, step * 1024);
    }
    for (int u = 0; u < kStripUnits; ++u) {
        const auto gradient = static_cast<std::int16_t>(std::clamp(static_cast<int>(gradients[u]), -32767, 32767));
        batch_.gradients[filled_][u] = {gradient, gradient};
    }
    for (int pair = 0; pair < kStripInputs / 2; ++pair) batch_.inputs[pair][filled_] = description.inputs[pair][k];
    if (++filled_ < kStripBatch) return;
    kernels_->update(layer_, batch_, kLayerRate * factor);
    early_boost_ /= 1 + early_boost_ / kBoostHalfLife;
    filled_ = 0;
}

}  // namespace segdepth::samples
