// SPDX-License-Identifier: LGPL-2.1-or-later
// One level of the pyramid: every 2^level-th sample of every 2^level-th row (format 7.11).
#pragma once

#include "format/samples/padded_plane.h"
#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

// A pass codes every other node of a row, so each row is held as two halves: its even columns, and then its odd ones.
// What lies around the halves is holes, and so is every node that is not coded yet.
class PyramidLevel {
public:
    PyramidLevel() = default;
    PyramidLevel(DepthView size, int level);

    [[nodiscard]] bool empty() const { return nodes_.empty(); }
    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return nodes_.height(); }
    [[nodiscard]] int count(int parity) const { return (width_ + 1 - parity) / 2; }
    [[nodiscard]] PyramidNode* half(int y, int parity) { return nodes_.row(y) + parity * to_odd(); }
    [[nodiscard]] const PyramidNode* half(int y, int parity) const { return nodes_.row(y) + parity * to_odd(); }
    [[nodiscard]] NodeLayout layout() const { return {nodes_.stride(), to_odd()}; }

private:
    static constexpr int kGap = 16;  // between the halves: a whole vector, and a node's reach beyond it

    [[nodiscard]] int to_odd() const { return count(0) + kGap; }

    int width_ = 0;
    PaddedPlane<PyramidNode> nodes_;
};

// The next finer level of a slice of this size, with the nodes that `coarser` has already.
PyramidLevel refine(const PyramidLevel& coarser, int level, DepthView size);

PyramidLevel sample_level(DepthView depth, int level, int invalid);

// The nodes of `count` samples that lie `spacing` apart.
void sample_nodes(const Sample* samples, int spacing, int count, int invalid, PyramidNode* nodes);

}  // namespace segdepth::samples
