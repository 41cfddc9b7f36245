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
#include "format/samples/network/network_kernels.h"

namespace segdepth::samples {

struct NetworkShape {
    int inputs;        // even
    int first_units;   // multiples of kUnitGroup
    int second_units;  // 0 for a single hidden layer
    int questions;
    float loss_per_update;  // one sample is backpropagated each time the absolute errors add up to this

    bool operator==(const NetworkShape&) const = default;
    [[nodiscard]] constexpr int last_units() const { return second_units > 0 ? second_units : first_units; }
    [[nodiscard]] constexpr int weight_count() const {
        return inputs * first_units + first_units * second_units + questions * (last_units() + 1);
    }
};

// Trained weights are stored as integers, in these units.
inline constexpr float kWeightUnit = 1.0F / 256;

// The probability for log2 odds of (index - 1023.5) / 64.
extern const std::array<std::uint16_t, 2048> kLogistic;

// For each sample: fill inputs(), call forward(), code() any number of answers, then call learn().
class Network {
public:
    Network(const NetworkShape& shape, std::span<const std::int16_t> weights);

    [[nodiscard]] const NetworkShape& shape() const { return shape_; }
    [[nodiscard]] float* inputs() { return &inputs_[static_cast<std::size_t>(filled_) * shape_.inputs]; }
    void forward();

    [[nodiscard]] Probability probability(int question) const {
        const int units = shape_.last_units();
        const float logit =
            kernels_->dot(&output_weights_[static_cast<std::size_t>(question) * units], last_.data(), units) +
            output_biases_[question];
        return kLogistic[static_cast<int>(std::min(2047.0F, std::max(0.0F, logit * 64 + 1024)))];
    }
    template <class Coder>
    bool code(Coder& coder, int question, bool answer) {
        const Probability one = probability(question);
        answer = coder.bit(answer, one);
        const float error = static_cast<float>((answer ? 65536 : 0) - static_cast<int>(one)) / 65536;
        answers_[answer_count_++] = {question, error};
        loss_ += std::abs(error);
        return answer;
    }
    void learn() {
        pending_loss_ += loss_;
        if (pending_loss_ >= shape_.loss_per_update) backward();
        answer_count_ = 0;
        loss_ = 0;
    }

    // For the trainer.
    [[nodiscard]] std::vector<std::int16_t> weights() const;
    void scale_learning_rate(float scale) { rate_scale_ = scale; }

private:
    using Buffer = AlignedVector<float>;
    struct Answer {
        int question;
        float error;
    };
    struct DenseLayer {
        Buffer weights;
        Buffer mean_squares;
        Buffer gradients;  // a row for each sample of the batch
    };

    [[nodiscard]] float rate_factor() const { return rate_scale_ * (1 + early_boost_); }
    void backward();
    void update_weights();

    NetworkShape shape_;
    const NetworkKernels* kernels_ = &network_kernels();
    DenseLayer first_;
    DenseLayer second_;
    Buffer output_weights_;
    Buffer output_biases_;
    Buffer inputs_;  // a row for each sample of the batch
    Buffer middle_;  // the same for the first layer's units, when there is a second
    Buffer last_;
    Buffer transposed_;
    std::array<Answer, 24> answers_{};  // more than any syntax asks for one sample
    int answer_count_ = 0;
    int filled_ = 0;
    float loss_ = 0;          // the absolute errors of this sample's answers, summed
    float pending_loss_ = 0;  // that of the samples since the last backward pass
    float rate_scale_ = 1;
    float early_boost_ = 1;  // raises the learning rate while a stream is new, and decays
};

}  // namespace segdepth::samples
