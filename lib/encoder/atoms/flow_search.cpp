// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/atoms/flow_search.h"

#include <cmath>

#include "base/field_math.h"

namespace segdepth {

// Keeps the part of the residual that a shift of at most `trusted_shift` pixels can explain. Atoms that chase the rest,
// such as newly uncovered ground, would only distort what is right.
void FlowSearch::linearise(const Field& source, const Field& last, const Flow& flow, float trusted_shift) {
    flow_kernels().warp(last, flow, predicted_);
    mix(predicted_, 0.5F, source, 0.5F, scratch_[0]);
    gradients(scratch_[0], slopes_[0], slopes_[1]);
    for (std::size_t i = 2; i < slopes_.size(); ++i)
        mix(slopes_[0], kFlowDirections[i][0], slopes_[1], kFlowDirections[i][1], slopes_[i]);
    mix(source, 1, predicted_, -1, residual_);
    blur(residual_, 1, scratch_[0]);
    blur(scratch_[0], 2, scratch_[1]);
    blur(scratch_[1], 4, scratch_[0]);
    gradient_magnitude(predicted_, scratch_[1]);
    for (int y = 0; y < residual_.height(); ++y) {
        for (int x = 0; x < residual_.width(); ++x) {
            const float most = trusted_shift * scratch_[1](x, y);
            residual_(x, y) = std::clamp(residual_(x, y) - scratch_[0](x, y), -most, most);
        }
    }
}

void FlowSearch::search(const Field& source, const Field& last, FlowPrediction& prediction, const AtomModels& models,
                        double lambda, const AtomEffort& effort, ThreadPool& pool, std::vector<Atom>& atoms) {
    // Atoms of detail mend a small misplacement, and other errors with it, so flow atoms must gain far more.
    constexpr double kDearerBits = 12;
    const std::array<const Field*, kFlowDirections.size()> channels{slopes_.data(), &slopes_[1], &slopes_[2],
                                                                    &slopes_[3]};
    const Dictionary& dictionary = prediction.dictionary();
    atoms.clear();
    pursuit_.start(dictionary, models, kDearerBits * lambda / (kCell * kCell), pool);

    // The error is taken as quadratic about the dense flow, where that is most nearly true.
    const Flow& dense = estimator_.estimate(last, source, static_cast<float>(3 * kNoiseSlope * std::sqrt(lambda)));
    linearise(source, last, dense, 0.5F);
    multiply(slopes_[0], dense.x, scratch_[0]);
    multiply(slopes_[1], dense.y, scratch_[1]);
    mix(residual_, 1, scratch_[0], 1, residual_);
    mix(residual_, 1, scratch_[1], 1, residual_);
    pursuit_.set_problem(channels, residual_, atoms);
    pursuit_.run(effort);

    if (!atoms.empty()) {
        linearise(source, last, prediction.flow_with(atoms), 1);
        pursuit_.set_problem(channels, residual_, atoms);
        pursuit_.requantise();
        pursuit_.reseat();
    }
}

}  // namespace segdepth
