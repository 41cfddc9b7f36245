// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the restoration's network, and the cells that are worth its time.
#pragma once

#include "format/predict/restoration.h"

namespace segdepth {

struct RestorationTarget {
    const Field& pixels;        // with which the restoration was started
    const Field& residual;      // times the root weights
    const Field* root_weights;  // null when all are 1
    bool hard_edges;            // they are left to the network that keeps them hard, whatever the others gain
};

struct RestorationEffort {
    int least_asked;  // grade
    // The share of the error that the network must remove, for the share of the cells that it is asked about.
    double least_yield;
};

struct RestorationOffer {
    RestorationChoice choice;
    double gain;  // the share of the error that it removes, less the price of its time
};

RestorationOffer search_restoration(const Restoration& restoration, const RestorationTarget& target,
                                    RestorationEffort effort, ThreadPool& pool);

}  // namespace segdepth
