// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds where the runs of a row begin.
#pragma once

#include <cstdint>

#include "base/plane.h"

namespace segdepth {

// Each lists those x in 1 .. count - 1 at which a run begins, and gives their number. Nothing is read past `count`.
struct RunKernels {
    // Where a sample differs from the one before it in more than its low `shift` bits.
    int (*split_samples)(const Sample* row, int count, int shift, int* begins);
    int (*split_labels)(const std::int32_t* row, int count, int* begins);
    // Where a byte has the bit `mark`.
    int (*split_at_marks)(const std::uint8_t* row, int count, std::uint8_t mark, int* begins);
};

const RunKernels& run_kernels();
extern const RunKernels kPlainRunKernels;

}  // namespace segdepth
