// SPDX-License-Identifier: LGPL-2.1-or-later
// Compares blocks 16 samples wide, and rows.
#pragma once

#include <cstddef>

#include "base/plane.h"

namespace segdepth {

inline constexpr int kMaxBlockDifference = 2047;  // keeps the sums of 16 rows within their types

struct BlockSums {
    int differences;
    int squares;
};

struct BlockKernels {
    // Each difference is first clamped to +-limit. It reads nothing outside the blocks.
    BlockSums (*compare_block)(const Sample* a, std::ptrdiff_t a_stride, const Sample* b, std::ptrdiff_t b_stride,
                               int rows, int limit);
    // The sum of the squared differences. It reads nothing past `count`, which is at most 65536.
    std::uint64_t (*compare_row)(const Sample* a, const Sample* b, int count);
};

const BlockKernels& block_kernels();
extern const BlockKernels kPlainBlockKernels;

}  // namespace segdepth
