// SPDX-License-Identifier: LGPL-2.1-or-later
// Interpolates a row of the pyramid wherever the surroundings are regular (format 7.11), with run-time dispatch.
#pragma once

#include "base/plane.h"
#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

// The low bits of an outlook. Above them stands the unrest: how far the neighbours are from a plane.
inline constexpr int kIrregular = 1;  // beside a hole or a step: the prediction is left to predict_irregular()
inline constexpr int kTemporal = 2;
inline constexpr int kUnrestShift = 2;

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
    // Gives each node its prediction. `busy` is 1 if it is too likely to need a correction to be part of a run, else 0.
    // Up to seven more outlooks and marks may be written, and as many nodes, which become holes.
    void (*interpolate)(const PyramidRow& row, const Pass& pass, std::int32_t* outlooks, std::uint8_t* busy);
    // Rounds the halves of a row to exactly `count` samples. A hole becomes `invalid`.
    void (*to_samples)(const PyramidNode* even, const PyramidNode* odd, int count, int invalid, Sample* samples);
};

const PyramidKernels& pyramid_kernels();
extern const PyramidKernels kPlainPyramidKernels;

}  // namespace segdepth::samples
