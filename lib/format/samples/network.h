// SPDX-License-Identifier: LGPL-2.1-or-later
// A small neural network that gives the probability of each answer, and keeps learning as it codes (format 7.9).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "format/entropy/range_coder.h"
#include "format/samples/aligned_vector.h"
#include "format/samples/network_kernels.h"

namespace segdepth::exact {

struct NetworkShape {
    int inputs;        // even
    int first_units;   // multiples of kUnitGroup
    int second_units;  // 0 for a single hidden layer
    int questions;
    float lesson;  // the network learns from one sample each time its errors add up to this

    bool operator==(const NetworkShape&) const = default;
    [[nodiscard]] constexpr int last_units() const { return second_units > 0 ? second_units : first_units; }
    [[nodiscard]] constexpr int weight_count() const {
        return inputs * first_units + first_units * second_units + questions * (last_units() + 1);
    }
};

// Trained weights are stored as integers, in these units.
inline constexpr float kWeightUnit = 1.0F / 256;

// For each sample: fill inputs(), call think(), code() any number of answers, then call learn().
class Network {
public:
    Network(const NetworkShape& shape, std::span<const std::int16_t> weights);

    [[nodiscard]] const NetworkShape& shape() const { return shape_; }
    [[nodiscard]] float* inputs() { return &inputs_[static_cast<std::size_t>(filled_) * shape_.inputs]; }
    void think();

    [[nodiscard]] Probability probability(int question) const {
        const int units = shape_.last_units();
        const float odds =
            kernels_->dot(&answer_weights_[static_cast<std::size_t>(question) * units], last_.data(), units) +
            answer_biases_[question];
        return kSquash[static_cast<int>(std::min(2047.0F, std::max(0.0F, odds * 64 + 1024)))];
    }
    template <class Coder>
    bool code(Coder& coder, int question, bool answer) {
        const Probability one = probability(question);
        answer = coder.bit(answer, one);
        const float error = static_cast<float>((answer ? 65536 : 0) - static_cast<int>(one)) / 65536;
        answers_[answer_count_++] = {question, error};
        surprise_ += std::abs(error);
        return answer;
    }
    void learn() {
        credit_ += surprise_;
        if (credit_ >= shape_.lesson) take_lesson();
        answer_count_ = 0;
        surprise_ = 0;
    }

    // For the trainer.
    [[nodiscard]] std::vector<std::int16_t> weights() const;
    void set_pace(float pace) { pace_ = pace; }

private:
    using Floats = AlignedVector<float>;
    struct Answer {
        int question;
        float error;
    };
    struct Layer {
        Floats weights;
        Floats energies;
        Floats errors;  // a row for each lesson of the batch
    };

    // The probability for log2 odds of (index - 1023.5) / 64.
    static const std::array<std::uint16_t, 2048> kSquash;

    [[nodiscard]] float pace() const { return pace_ * (1 + youth_); }
    void take_lesson();
    void descend();

    NetworkShape shape_;
    const NetworkKernels* kernels_ = &network_kernels();
    Layer first_;
    Layer second_;
    Floats answer_weights_;
    Floats answer_biases_;
    Floats inputs_;  // a row for each lesson of the batch
    Floats middle_;  // the same for the first layer's units, when there is a second
    Floats last_;
    Floats transposed_;
    std::array<Answer, 24> answers_{};  // more than any syntax asks for one sample
    int answer_count_ = 0;
    int filled_ = 0;
    float surprise_ = 0;
    float credit_ = 0;
    float pace_ = 1;
    float youth_ = 1;  // fades, and with it the haste to adapt to a new stream
};

}  // namespace segdepth::exact
