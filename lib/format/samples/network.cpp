// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/network.h"

#include <cmath>
#include <limits>

#include "base/portable_math.h"

namespace segdepth::exact {
namespace {

constexpr float kFirstEnergy = 1.0F / 8;
constexpr float kAnswerRate = 1.0F / 512;
constexpr float kLayerRate = 1.0F / 512;

}  // namespace

constinit const std::array<std::uint16_t, 2048> Network::kSquash = [] {
    std::array<std::uint16_t, 2048> table{};
    for (int i = 0; i < 2048; ++i) {
        table[i] = static_cast<std::uint16_t>(1.5 + 65534 / (1 + portable_exp2((1023.5 - i) / 64)));
    }
    table.back() = 65535;
    return table;
}();

Network::Network(const NetworkShape& shape, std::span<const std::int16_t> weights) : shape_(shape) {
    const auto take = [&](int count) {
        Floats values(count);
        for (int i = 0; i < count; ++i) values[i] = static_cast<float>(weights[i]) * kWeightUnit;
        weights = weights.subspan(count);
        return values;
    };
    const auto batch_of = [](int count) { return Floats(static_cast<std::size_t>(count) * kBatch); };
    const auto layer = [&](int inputs, int units) {
        return Layer{take(inputs * units), Floats(static_cast<std::size_t>(inputs) * units, kFirstEnergy),
                     batch_of(units)};
    };
    first_ = layer(shape.inputs, shape.first_units);
    second_ = layer(shape.first_units, shape.second_units);
    answer_weights_ = take(shape.questions * shape.last_units());
    answer_biases_ = take(shape.questions);
    inputs_ = batch_of(shape.inputs);
    middle_ = batch_of(shape.first_units);
    last_.resize(shape.last_units());
    transposed_.resize(second_.weights.size());
}

std::vector<std::int16_t> Network::weights() const {
    std::vector<std::int16_t> all;
    for (const Floats* part : {&first_.weights, &second_.weights, &answer_weights_, &answer_biases_}) {
        for (const float weight : *part)
            all.push_back(static_cast<std::int16_t>(std::floor(weight / kWeightUnit + 0.5F)));
    }
    return all;
}

void Network::think() {
    const bool deep = shape_.second_units > 0;
    float* units = deep ? &middle_[static_cast<std::size_t>(filled_) * shape_.first_units] : last_.data();
    kernels_->multiply(first_.weights.data(), inputs(), shape_.inputs, shape_.first_units, 0, units);
    if (deep)
        kernels_->multiply(second_.weights.data(), units, shape_.first_units, shape_.second_units, 0, last_.data());
}

// A sample is chosen in proportion to its error and weighted by the inverse: most are skipped, without a bias.
void Network::take_lesson() {
    const float weight = std::max(1.0F, shape_.lesson / surprise_);
    credit_ = surprise_ >= shape_.lesson ? credit_ - surprise_ : credit_ - shape_.lesson;
    const int units = shape_.last_units();
    float* errors = &(shape_.second_units > 0 ? second_ : first_).errors[static_cast<std::size_t>(filled_) * units];
    std::fill_n(errors, units, 0.0F);
    const float rate = kAnswerRate * pace();
    for (const Answer& answer : std::span(answers_).first(answer_count_)) {
        const float error = answer.error * weight;
        kernels_->correct(&answer_weights_[static_cast<std::size_t>(answer.question) * units], last_.data(), units,
                          error, error * rate, errors);
        answer_biases_[answer.question] += error * rate * 4;
    }
    if (++filled_ == kBatch) descend();
}

void Network::descend() {
    const float rate = kLayerRate * pace();
    youth_ /= 1 + youth_ / 1024;
    const int first = shape_.first_units;
    const int second = shape_.second_units;
    if (second > 0) {
        for (int i = 0; i < first; ++i) {
            for (int u = 0; u < second; ++u) transposed_[u * first + i] = second_.weights[i * second + u];
        }
        for (std::size_t b = 0; b < kBatch; ++b) {
            kernels_->multiply(transposed_.data(), &second_.errors[b * second], second, first,
                               std::numeric_limits<float>::lowest(), &first_.errors[b * first]);
        }
        for (std::size_t i = 0; i < middle_.size(); ++i) first_.errors[i] *= static_cast<float>(middle_[i] > 0);
        kernels_->descend({second_.weights.data(), second_.energies.data(), first, second}, middle_.data(),
                          second_.errors.data(), rate);
    }
    kernels_->descend({first_.weights.data(), first_.energies.data(), shape_.inputs, first}, inputs_.data(),
                      first_.errors.data(), rate);
    filled_ = 0;
}

}  // namespace segdepth::exact
