// SPDX-License-Identifier: LGPL-2.1-or-later
// A network of one layer that serves a whole round at once, in integers, and keeps learning (format 7.15.3).
#pragma once

#include <span>
#include <vector>

#include "format/samples/network/network.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/wavefront/strip_network_kernels.h"

namespace segdepth::samples {

// For each round: forward(); then for each of its strips, code() any number of answers and call learn().
class StripNetwork {
public:
    static constexpr int kWeightCount = kLayerWeights + question::kCount * (kStripUnits + 1);

    StripNetwork();  // with the trained weights
    explicit StripNetwork(std::span<const std::int16_t> weights);

    void forward(const Description& description, StripMask strips) {
        kernels_->forward(layer_, questions_.data(), description, strips, activations_);
    }
    template <class Coder>
    [[gnu::always_inline]] bool code(Coder& coder, int k, int question, bool answer) {
        const std::int32_t sum = question < kFirstQuestions
                                     ? activations_.sums[k][question]
                                     : kernels_->dot(questions_[question], activations_.units[k]);
        const Probability one = kLogistic[std::clamp(((sum >> 8) + biases_.whole[question] + 4096) >> 2, 0, 2047)];
        answer = coder.bit(answer, one);
        const int error = (answer ? 65536 : 0) - static_cast<int>(one);
        answers_[answer_count_++] = {question, error};
        loss_ += std::abs(error);
        return answer;
    }
    // Backpropagates one sample each time the absolute errors add up to `patience`, in 65536ths.
    [[gnu::always_inline]] void learn(const Description& description, int k, int patience) {
        pending_loss_ += loss_;
        if (pending_loss_ >= patience) [[unlikely]] {
            backward(description, k, patience);
        }
        answer_count_ = 0;
        loss_ = 0;
    }

    // For the trainer.
    [[nodiscard]] std::vector<std::int16_t> weights() const;
    void scale_learning_rate(float scale) { rate_scale_ = scale; }

private:
    struct Answer {
        int question;
        int error;
    };

    void backward(const Description& description, int k, int patience);

    StripLayer layer_{};
    std::array<QuestionWeights, question::kCount> questions_{};
    Weights<question::kCount> biases_{};
    Activations activations_{};
    StripBatch batch_{};
    const StripNetworkKernels* kernels_ = &strip_network_kernels();
    std::array<Answer, 24> answers_{};  // more than the syntax asks for one sample
    int answer_count_ = 0;
    int filled_ = 0;
    int loss_ = 0;          // the absolute errors of this sample's answers, summed
    int pending_loss_ = 0;  // that of the samples since the last backward pass
    float rate_scale_ = 1;
    float early_boost_ = 1;  // raises the learning rate while a stream is new, and decays
};

}  // namespace segdepth::samples
