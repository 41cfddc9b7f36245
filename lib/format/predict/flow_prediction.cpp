// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_prediction.h"

#include "base/field_math.h"
#include "format/atoms/atom_kernels.h"

namespace segdepth {
namespace {

// In quantiser steps.
constexpr float kLeastHardStep = 0.3F;
constexpr double kFlowStep = 2.5;

}  // namespace

void shrink_for_flow(const Field& picture, Field& scratch, Field& out) {
    halve(picture, scratch);
    halve(scratch, out);
}

void FlowPrediction::start(const Field& last, const Field* older, double step) {
    last_ = &last;
    step_ = static_cast<float>(step);
    shrink_for_flow(last, half_.x, small_);
    if (older != nullptr) {
        shrink_for_flow(*older, half_.x, predicted_);
        // Seen from the next picture, the last is one flow away and the older one two.
        estimator_.estimate({small_, 1}, {predicted_, 2}, kNoiseSlope * step_, 1, steady_);
    } else {
        steady_.assign_zero(small_.width(), small_.height());
    }
    // An atom's step follows the edges that it will move, which may be a little way off as yet.
    gradient_magnitude(older != nullptr ? predict_small(steady_) : small_, scratch_);
    multiply(scratch_, scratch_, slopes_);
    blur(slopes_, 1, scratch_);
    blur(scratch_, 2, slopes_);
    square_root(slopes_);
    ones_.assign(small_.width(), small_.height(), 1);
    const std::array<const Field*, kFlowDirections.size()> scales{&slopes_, &slopes_, &slopes_, &slopes_};
    dictionary_.assign(AtomUse::flow, scales, {&slopes_, &slopes_}, kFlowStep * step / kFlowCell);
}

const Flow& FlowPrediction::flow_with(std::span<const Atom> atoms) {
    flow_ = steady_;
    for (const Atom& atom : atoms) {
        const AtomWindow window = window_of(atom, small_.width(), small_.height());
        const float weight = dictionary_.weight_of(atom);
        const auto [across, down] = kFlowDirections[atom.channel];
        if (across != 0) atom_kernels().add_window(window, weight * across, ones_, flow_.x);
        if (down != 0) atom_kernels().add_window(window, weight * down, ones_, flow_.y);
    }
    return flow_;
}

const Field& FlowPrediction::predict_small(const Flow& flow) {
    flow_kernels().warp(small_, flow, 1, kNoHardSteps, predicted_);
    return predicted_;
}

void FlowPrediction::predict(std::span<const Atom> atoms, bool hard_edges, Field& out) {
    half_.resize((last_->width() + 1) / 2, (last_->height() + 1) / 2);
    whole_.resize(last_->width(), last_->height());
    enlarge(flow_with(atoms), half_);
    enlarge(half_, whole_);
    flow_kernels().warp(*last_, whole_, 1, hard_edges ? kLeastHardStep * step_ : kNoHardSteps, out);
}

}  // namespace segdepth
