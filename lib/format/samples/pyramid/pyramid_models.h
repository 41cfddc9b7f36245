// SPDX-License-Identifier: LGPL-2.1-or-later
// The probabilities of the pyramid's answers: counters everywhere, and a network where there is something to learn.
#pragma once

#include <array>
#include <bit>
#include <optional>
#include <vector>

#include "format/entropy/counter.h"
#include "format/samples/network/network.h"
#include "format/samples/pyramid/pyramid_node.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/runs.h"

namespace segdepth::samples {

// A correction uses the first six questions of rank_syntax.h, and these.
namespace pyramid_question {
inline constexpr int kBetween = 6;
inline constexpr int kHigher = 7;
inline constexpr int kSteps = 8;
inline constexpr int kCount = kSteps + question::kNumberSize;
}  // namespace pyramid_question

inline constexpr NetworkShape kSmallPyramidShape{
    .inputs = 40, .first_units = 32, .second_units = 0, .questions = pyramid_question::kCount, .loss_per_update = 1};
inline constexpr NetworkShape kLargePyramidShape{.inputs = 40,
                                                 .first_units = 64,
                                                 .second_units = 32,
                                                 .questions = pyramid_question::kCount,
                                                 .loss_per_update = 0.125F};

namespace pyramid_context {
inline constexpr int kPasses = 6;
inline constexpr int kEfforts = 5;
inline constexpr int kUnrests = 7;
inline constexpr int kLeans = 5;
// Steps and corrections have different questions, so their contexts may have the same numbers.
inline constexpr int kCoarse = kEfforts * kUnrests;
inline constexpr int kFine = kCoarse * kPasses * kLeans * 3;
static_assert(9 * 2 <= kCoarse && 9 * 2 * 9 * 5 * 3 <= kFine);
}  // namespace pyramid_context

struct PyramidModels {
    // Question by question, so that the few which are often asked stay in the cache. Allocated on first use.
    std::vector<Counter> fine;
    std::vector<Counter> coarse;
    std::array<RunModel, 4> runs;
    std::optional<Network> network;
};

enum class ModelSize { counters, small, large };

// Describes one sample to the models, and then codes its answers.
class PyramidModeller {
public:
    PyramidModeller(PyramidModels& models, int version, ModelSize size);

    // Before the questions about a step's side.
    void consider_step(const PyramidNode* here, const Pass& pass, const Prediction& prediction);
    // Before the questions about a correction of `centre`, in units of `unit`.
    [[gnu::always_inline]] void consider_correction(const PyramidNode* here, const Pass& pass,
                                                    const Prediction& prediction, int centre, int unit, int lean) {
        using namespace pyramid_context;  // NOLINT(*-using-namespace)
        int effort = 0;
#pragma GCC unroll 8
        for (int i = 0; i < Pass::kEarlier; ++i) effort += here[pass.neighbours[i]] & kEffortBits;
        const int quarters = 4 * prediction.unrest;
        int unrest = 0;
#pragma GCC unroll 8
        for (int i = 0; i < kUnrests - 2; ++i) unrest += quarters > unit << i ? 1 : 0;
        if (prediction.step) unrest = kUnrests - 1;
        const int coarse =
            std::min(static_cast<int>(std::bit_width(effort + 1U)) - 1, kEfforts - 1) * kUnrests + unrest;
        const int leaning = lean == 0 ? kLeans / 2 : std::clamp(kLeans * (2 * lean + unit) / (2 * unit), 0, kLeans - 1);
        const int kind = unit != pass.step ? 1 : prediction.temporal ? 2 : 0;
        coarse_ = &models_.coarse[coarse];
        fine_ =
            &models_.fine[((kind * kPasses + std::min(pass.index, kPasses - 1)) * kLeans + leaning) * kCoarse + coarse];
        asks_network_ = network_ != nullptr && counted(question::kDiffers) >= least_for_network_;
        if (asks_network_) run_network(here, pass, prediction, centre, unit, lean, false);
    }

    [[nodiscard]] Probability probability(int question) const {
        return asks_network_ ? network_->probability(question) : counted(question);
    }
    template <class Coder>
    [[gnu::always_inline]] bool code(Coder& coder, int question, bool answer) {
        if (asks_network_) return code_by_network(coder, question, answer);
        return fine(question).code(coder, answer, coarse(question));
    }
    RunModel& runs(const Pass& pass) { return models_.runs[std::min(pass.index, 3)]; }
    void conclude() {
        if (asks_network_) network_->learn();
    }

private:
    [[nodiscard]] Counter& fine(int question) const { return fine_[question * pyramid_context::kFine]; }
    [[nodiscard]] Counter& coarse(int question) const { return coarse_[question * pyramid_context::kCoarse]; }
    [[nodiscard]] Probability counted(int question) const { return fine(question).probability(coarse(question)); }

    template <class Coder>
    [[gnu::noinline]] bool code_by_network(Coder& coder, int question, bool answer) {
        answer = network_->code(coder, question, answer);
        if (question == question::kDiffers) fine(question).observe(answer, coarse(question));
        return answer;
    }
    void run_network(const PyramidNode* here, const Pass& pass, const Prediction& prediction, int centre, int unit,
                     int lean, bool choosing_side);

    PyramidModels& models_;
    Network* network_ = nullptr;
    Probability least_for_network_ = 0;  // the network is not asked about a correction less likely than this
    Counter* fine_ = nullptr;            // those of question 0
    Counter* coarse_ = nullptr;
    bool asks_network_ = false;
};

}  // namespace segdepth::samples
