// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/network/network.h"

#include <cmath>
#include <limits>

#include "base/portable_math.h"

namespace segdepth::samples {
namespace {

constexpr float kFirstMeanSquare = 1.0F / 8;
constexpr float kOutputLearningRate = 1.0F / 512;
constexpr float kHiddenLearningRate = 1.0F / 512;
constexpr float kBoostHalfLife = 1024;  // in batches

}  // namespace

constinit const std::array<std::uint16_t, 2048> kLogistic = [] {
    std::array<std::uint16_t, 2048> table{};
    for (int i = 0; i < 2048; ++i) {
        table[i] = static_cast<std::uint16_t>(1.5 + 65534 / (1 + portable_exp2((1023.5 - i) / 64)));
    }
    table.back() = 65535;
    return table;
}();

Network::Network(const NetworkShape& shape, std::span<const std::int16_t> weights) : shape_(shape) {
    const auto take = [&](int count) {
        Buffer values(count);
        for (int i = 0; i < count; ++i) values[i] = static_cast<float>(weights[i]) * kWeightUnit;
        weights = weights.subspan(count);
        return values;
    };
    const auto batch_of = [](int count) { return Buffer(static_cast<std::size_t>(count) * kBatch); };
    const auto layer = [&](int inputs, int units) {
        return DenseLayer{take(inputs * units), Buffer(static_cast<std::size_t>(inputs) * units, kFirstMeanSquare),
                          batch_of(units)};
    };
    first_ = layer(shape.inputs, shape.first_units);
    second_ = layer(shape.first_units, shape.second_units);
    output_weights_ = take(shape.questions * shape.last_units());
    output_biases_ = take(shape.questions);
    inputs_ = batch_of(shape.inputs);
    middle_ = batch_of(shape.first_units);
    last_.resize(shape.last_units());
    transposed_.resize(second_.weights.size());
}

std::vector<std::int16_t> Network::weights() const {
    std::vector<std::int16_t> all;
    for (const Buffer* part : {&first_.weights, &second_.weights, &output_weights_, &output_biases_}) {
        for (const float weight : *part)
            all.push_back(static_cast<std::int16_t>(std::floor(weight / kWeightUnit + 0.5F)));
    }
    return all;
}

void Network::forward() {
    const bool deep = shape_.second_units > 0;
    float* units = deep ? &middle_[static_cast<std::size_t>(filled_) * shape_.first_units] : last_.data();
    kernels_->multiply(first_.weights.data(), inputs(), shape_.inputs, shape_.first_units, 0, units);
    if (deep)
        kernels_->multiply(second_.weights.data(), units, shape_.first_units, shape_.second_units, 0, last_.data());
}

// A sample is chosen in proportion to its error and weighted by the inverse: most are skipped, without a bias.
void Network::backward() {
    const float weight = std::max(1.0F, shape_.loss_per_update / loss_);
    pending_loss_ = loss_ >= shape_.loss_per_update ? pending_loss_ - loss_ : pending_loss_ - shape_.loss_per_update;
    const int units = shape_.last_units();
    float* gradients =
        &(shape_.second_units > 0 ? second_ : first_).gradients[static_cast<std::size_t>(filled_) * units];
    std::fill_n(gradients, units, 0.0F);
    const float rate = kOutputLearningRate * rate_factor();
    for (const Answer& answer : std::span(answers_).first(answer_count_)) {
        const float error = answer.error * weight;
        kernels_->backward_output(&output_weights_[static_cast<std::size_t>(answer.question) * units], last_.data(),
                                  units, error, error * rate, gradients);
        output_biases_[answer.question] += error * rate * 4;
    }
    if (++filled_ == kBatch) update_weights();
}

void Network::update_weights() {
    const float rate = kHiddenLearningRate * rate_factor();
    early_boost_ /= 1 + early_boost_ / kBoostHalfLife;
    const int first = shape_.first_units;
    const int second = shape_.second_units;
    if (second > 0) {
        for (int i = 0; i < first; ++i) {
            for (int u = 0; u < second; ++u) transposed_[u * first + i] = second_.weights[i * second + u];
        }
        for (std::size_t b = 0; b < kBatch; ++b) {
            kernels_->multiply(transposed_.data(), &second_.gradients[b * second], second, first,
                               std::numeric_limits<float>::lowest(), &first_.gradients[b * first]);
        }
        for (std::size_t i = 0; i < middle_.size(); ++i) first_.gradients[i] *= static_cast<float>(middle_[i] > 0);
        kernels_->update_weights({second_.weights.data(), second_.mean_squares.data(), first, second}, middle_.data(),
                                 second_.gradients.data(), rate);
    }
    kernels_->update_weights({first_.weights.data(), first_.mean_squares.data(), shape_.inputs, first}, inputs_.data(),
                             first_.gradients.data(), rate);
    filled_ = 0;
}

}  // namespace segdepth::samples
