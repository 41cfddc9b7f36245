// SPDX-License-Identifier: LGPL-2.1-or-later
// The flow of a moved view is a sum of atoms (format 13.4). It is known only for cells, and counts in cells, since
// atoms on the slope of an edge finish what it leaves.
#pragma once

#include <array>
#include <span>

#include "format/atoms/dictionary.h"
#include "format/predict/flow_kernels.h"

namespace segdepth {

// The direction in which each channel of flow atoms moves.
inline constexpr std::array<std::array<float, 2>, 4> kFlowDirections{{{1, 0}, {0, 1}, {0.75F, 0.75F}, {0.75F, -0.75F}}};

class FlowPrediction {
public:
    // With the cells of the picture that is to be moved.
    void start(const Field& cells, double step);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    // Valid until the next call.
    const Flow& flow_with(std::span<const Atom> atoms);

private:
    Dictionary dictionary_;
    CellSums energies_;
    Field slopes_;
    std::array<Field, 2> pairs_;  // of cells, each way
    Flow flow_;
};

}  // namespace segdepth
