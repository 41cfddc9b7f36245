// SPDX-License-Identifier: LGPL-2.1-or-later
// The probabilities of the pyramid's answers: counters everywhere, and a network where there is something to learn.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "format/entropy/counter.h"
#include "format/samples/network/network.h"
#include "format/samples/pyramid/pyramid_prediction.h"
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

struct PyramidModels {
    using Counters = std::array<Counter, pyramid_question::kCount>;

    std::vector<Counters> fine;  // the tables are allocated on first use
    std::vector<Counters> coarse;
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
    void consider_correction(const PyramidNode* here, const Pass& pass, const Prediction& prediction, int centre,
                             int unit, int lean);

    [[nodiscard]] Probability probability(int question) const {
        return asks_network_ ? network_->probability(question) : (*fine_)[question].probability((*coarse_)[question]);
    }
    template <class Coder>
    bool code(Coder& coder, int question, bool answer) {
        if (!asks_network_) return (*fine_)[question].code(coder, answer, (*coarse_)[question]);
        answer = network_->code(coder, question, answer);
        if (question == question::kDiffers) (*fine_)[question].observe(answer, (*coarse_)[question]);
        return answer;
    }
    RunModel& runs(const Pass& pass) { return models_.runs[std::min(pass.index, 3)]; }
    void conclude() {
        if (asks_network_) network_->learn();
    }

private:
    void run_network(const PyramidNode* here, const Pass& pass, const Prediction& prediction, int centre, int unit,
                     int lean, bool choosing_side);

    PyramidModels& models_;
    Network* network_ = nullptr;
    Probability least_for_network_ = 0;  // the network is not asked about a correction less likely than this
    PyramidModels::Counters* fine_ = nullptr;
    PyramidModels::Counters* coarse_ = nullptr;
    bool asks_network_ = false;
};

}  // namespace segdepth::samples
