// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a view from the picture before it, along a flow that is a sum of atoms (format 13.4).
#pragma once

#include <array>
#include <span>

#include "format/atoms/dictionary.h"
#include "format/predict/flow_estimator.h"

namespace segdepth {

// The flow lives on a smaller picture, since atoms on the slope of an edge finish what it leaves.
inline constexpr int kFlowCell = 4;  // pixels across one of its own

// The direction in which each channel of flow atoms moves.
inline constexpr std::array<std::array<float, 2>, 4> kFlowDirections{{{1, 0}, {0, 1}, {0.75F, 0.75F}, {0.75F, -0.75F}}};

// In quantiser steps for each cell. Slopes well below this say nothing of motion.
inline constexpr float kNoiseSlope = 0.02F;

void shrink_for_flow(const Field& picture, Field& scratch, Field& out);

class FlowPrediction {
public:
    // With `older`, the picture before `last`, the flow starts as the one between those two. Both must outlive this.
    void start(const Field& last, const Field* older, double step);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    // The next two have the flow's size.
    const Flow& flow_with(std::span<const Atom> atoms);
    const Field& predict_small(const Flow& flow);
    // `hard_edges`: a step between two pixels moves as a whole, and leaves no pixel between its sides.
    void predict(std::span<const Atom> atoms, bool hard_edges, Field& out);

private:
    const Field* last_ = nullptr;
    float step_ = 1;
    FlowEstimator estimator_;
    Dictionary dictionary_;
    Field small_;
    Field predicted_;
    Field slopes_;
    Field ones_;
    Field scratch_;
    Flow steady_;
    Flow flow_;
    Flow half_;
    Flow whole_;
};

}  // namespace segdepth
