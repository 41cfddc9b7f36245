// SPDX-License-Identifier: LGPL-2.1-or-later
// Interpolates a row of the pyramid wherever the surroundings are regular (format 7.11), with run-time dispatch.
#pragma once

#include "base/plane.h"
#include "format/samples/pyramid/pyramid_node.h"

namespace segdepth::samples {

// The low bits of an outlook. Above them stands the unrest: how far the neighbours are from a plane.
inline constexpr int kBusy = 1;       // too likely to need a correction to be part of a run
inline constexpr int kIrregular = 2;  // beside a hole or a step: the prediction is left to predict_irregular()
inline constexpr int kTemporal = 4;
inline constexpr int kUnrestShift = 3;

struct PyramidRow {
    const PyramidNode* nodes;   // of a padded plane
    const PyramidNode* before;  // the same row of the previous picture, or null
    int width;
    int calm;  // the most unrest in a run
    int top;   // the highest value
};

struct PyramidKernels {
    // Fills every column, whether the pass codes it or not, and up to 15 more.
    void (*interpolate)(const PyramidRow& row, const Pass& pass, std::int32_t* values, std::int32_t* outlooks);
    // Rounds exactly `count` nodes to samples. A hole becomes `invalid`.
    void (*to_samples)(const PyramidNode* nodes, int count, int invalid, Sample* samples);
};

const PyramidKernels& pyramid_kernels();
extern const PyramidKernels kPlainPyramidKernels;

}  // namespace segdepth::samples
