// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the atoms of a flow: first a dense flow, then the few atoms that move the edges as it does.
#pragma once

#include "encoder/atoms/atom_pursuit.h"
#include "format/predict/flow_estimator.h"
#include "format/predict/flow_prediction.h"

namespace segdepth {

class FlowSearch {
public:
    // Both fields hold cells; `last` those with which `prediction` was started.
    void search(const Field& source, const Field& last, FlowPrediction& prediction, const AtomModels& models,
                double lambda, const AtomEffort& effort, ThreadPool& pool, std::vector<Atom>& atoms);

private:
    void linearise(const Field& source, const Field& last, const Flow& flow, float trusted_shift);

    FlowEstimator estimator_;
    AtomPursuit pursuit_;
    Field predicted_;
    Field residual_;
    std::array<Field, kFlowDirections.size()> slopes_;
    std::array<Field, 2> scratch_;
};

}  // namespace segdepth
