// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the atoms of a flow: first a dense flow, then the few atoms that move the edges as it does.
#pragma once

#include "encoder/atoms/atom_pursuit.h"
#include "format/predict/flow_prediction.h"

namespace segdepth {

class FlowSearch {
public:
    void set_source(const Field& source);
    // Of the prediction with no atoms, on the small picture.
    double error_without_atoms(FlowPrediction& prediction);
    void search(FlowPrediction& prediction, const AtomModels& models, double lambda, const AtomEffort& effort,
                std::vector<Atom>& atoms);

private:
    void linearise(const Field& predicted, float trusted_shift);

    FlowEstimator estimator_;
    AtomPursuit pursuit_;
    Field source_;
    Field predicted_;
    Field residual_;
    std::array<Field, kFlowDirections.size()> slopes_;
    std::array<Field, 2> scratch_;
    Flow dense_;
};

}  // namespace segdepth
