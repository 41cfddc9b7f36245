// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_prediction.h"

#include "base/field_math.h"
#include "format/atoms/atom_kernels.h"

namespace segdepth {

void FlowPrediction::start(const Field& cells, double step) {
    constexpr double kFlowStep = 0.625;  // in quantiser steps
    gradient_magnitude(cells, slopes_);
    pairs_[0].resize((cells.width() + 1) / 2, (cells.height() + 1) / 2);
    atom_kernels().sum_product_quads(slopes_, slopes_, box_of(pairs_[0]), pairs_[0]);
    // An atom's step follows the edges that it will move, which may be a little way off as yet.
    blur(pairs_[0], 1, pairs_[1]);
    energies_.resize(cells.width(), cells.height(), Dictionary::kFinestEnergies);
    atom_kernels().sum_quads(pairs_[1], box_of(energies_.finest()), energies_.finest());
    energies_.sum_up();
    const std::array<const CellSums*, kFlowDirections.size()> scales{&energies_, &energies_, &energies_, &energies_};
    dictionary_.assign(AtomUse::flow, cells.width(), cells.height(), scales, {&energies_, &energies_},
                       kFlowStep * step);
}

const Flow& FlowPrediction::flow_with(std::span<const Atom> atoms) {
    flow_.assign_zero(dictionary_.width(), dictionary_.height());
    for (const Atom& atom : atoms) {
        const AtomWindow window = window_of(atom, dictionary_.width(), dictionary_.height());
        const float weight = dictionary_.weight_of(atom);
        const auto [across, down] = kFlowDirections[atom.channel];
        if (across != 0) atom_kernels().add_window(window, weight * across, {}, flow_.x.view());
        if (down != 0) atom_kernels().add_window(window, weight * down, {}, flow_.y.view());
    }
    return flow_;
}

}  // namespace segdepth
