// SPDX-License-Identifier: LGPL-2.1-or-later
// The probabilities of the pyramid's answers: counters everywhere, and a network where there is something to learn.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "format/entropy/counter.h"
#include "format/samples/network.h"
#include "format/samples/pyramid_prediction.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/runs.h"

namespace segdepth::exact {

// A correction uses the first six questions of rank_syntax.h, and these.
namespace pyramid_question {
inline constexpr int kBetween = 6;
inline constexpr int kHigher = 7;
inline constexpr int kSteps = 8;
inline constexpr int kCount = kSteps + question::kNumberSize;
}  // namespace pyramid_question

inline constexpr NetworkShape kSmallPyramidShape{40, 32, 0, pyramid_question::kCount, 1};
inline constexpr NetworkShape kLargePyramidShape{40, 64, 32, pyramid_question::kCount, 0.125F};

struct PyramidModels {
    using Counters = std::array<Counter, pyramid_question::kCount>;

    std::vector<Counters> fine;  // the tables are allocated on first use
    std::vector<Counters> coarse;
    std::array<RunModel, 4> runs;
    std::optional<Network> network;
};

enum class ModelSize { counters, small, large };

// Describes one sample to the models, and then codes its answers.
class PyramidOracle {
public:
    PyramidOracle(PyramidModels& models, ModelSize size);

    // Before the questions about a step's side.
    void consider_step(const Node* here, const Pass& pass, const Prediction& prediction);
    // Before the questions about a correction of `centre`, in units of `unit`.
    void consider_correction(const Node* here, const Pass& pass, const Prediction& prediction, int centre, int unit,
                             int lean);

    [[nodiscard]] Probability probability(int question) const {
        return thinking_ ? network_->probability(question) : (*fine_)[question].probability((*coarse_)[question]);
    }
    template <class Coder>
    bool code(Coder& coder, int question, bool answer) {
        if (!thinking_) return (*fine_)[question].code(coder, answer, (*coarse_)[question]);
        answer = network_->code(coder, question, answer);
        if (question == question::kDiffers) (*fine_)[question].observe(answer, (*coarse_)[question]);
        return answer;
    }
    RunModel& runs(const Pass& pass) { return models_.runs[std::min(pass.index, 3)]; }
    void conclude() {
        if (thinking_) network_->learn();
    }

private:
    void think(const Node* here, const Pass& pass, const Prediction& prediction, int centre, int unit, int lean,
               bool choosing_side);

    PyramidModels& models_;
    Network* network_ = nullptr;
    Probability dull_ = 0;  // the network is not asked about a correction less likely than this
    PyramidModels::Counters* fine_ = nullptr;
    PyramidModels::Counters* coarse_ = nullptr;
    bool thinking_ = false;
};

}  // namespace segdepth::exact
