// SPDX-License-Identifier: LGPL-2.1-or-later
// Between samples and a draft.
#pragma once

#include "format/predict/strip.h"

namespace segdepth {

// A finished picture keeps so many bits below those of a sample. Flat areas stay flat, and no value is subnormal.
inline constexpr int kFractionBits = 7;

struct DraftKernels {
    // Both touch exactly `count` values.
    void (*widen)(const Sample* samples, int count, float* out);
    // Limits `in` to 0 .. max_value, and rounds it to kFractionBits for `out`, which may be `in`, and then to samples.
    void (*settle)(const float* in, int count, int max_value, float* out, Sample* samples);
    // `pixels` has repeated ends. `means` is a whole row of cells.
    void (*cell_means)(const Field& pixels, Strip strip, float* means);
};

const DraftKernels& draft_kernels();
extern const DraftKernels kPlainDraftKernels;

}  // namespace segdepth
