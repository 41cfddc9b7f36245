// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts a row of the pyramid (format 7.11.2), with run-time dispatch.
#pragma once

#include <vector>

#include "base/plane.h"
#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

// What a row's predictions say besides their values. Each array has room for a last whole vector.
struct RowOutlook {
    // The low bits of a summary. Above them stands the unrest.
    static constexpr int kTemporal = 1;
    static constexpr int kStep = 2;
    static constexpr int kLonely = 4;  // its nearest neighbours are all holes, and it has no prediction yet
    static constexpr int kUnrestShift = 3;

    explicit RowOutlook(int count) : summaries(count + 8), lows(count + 8), highs(count + 8), busy(count + 8) {}

    [[nodiscard]] bool is_lonely(int i) const { return (summaries[i] & kLonely) != 0; }
    [[nodiscard]] Prediction prediction(int i, PyramidNode node) const {
        const int summary = summaries[i];
        return {value_of(node), summary >> kUnrestShift, (summary & kTemporal) != 0, (summary & kStep) != 0, lows[i],
                highs[i]};
    }

    std::vector<std::int32_t> summaries;
    std::vector<std::int32_t> lows;  // these two only at a step
    std::vector<std::int32_t> highs;
    std::vector<std::uint8_t> busy;  // 1 if a node is too likely to need a correction to be part of a run, else 0
};

// The half of a row that a pass codes.
struct PyramidRow {
    PyramidNode* nodes;
    const PyramidNode* before;  // the same of the previous picture, or null
    int count;
    int calm;     // the most unrest in a run
    int top;      // the highest value
    int invalid;  // the sample that no run may give
};

struct PyramidKernels {
    // Gives each node its prediction. Up to seven more nodes may be written, which become holes.
    void (*interpolate)(const PyramidRow& row, const Pass& pass, RowOutlook& outlook);
    // Rounds the halves of a row to exactly `count` samples. A hole becomes `invalid`.
    void (*to_samples)(const PyramidNode* even, const PyramidNode* odd, int count, int invalid, Sample* samples);
};

const PyramidKernels& pyramid_kernels();
extern const PyramidKernels kPlainPyramidKernels;

}  // namespace segdepth::samples
