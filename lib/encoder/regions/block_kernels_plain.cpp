// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/block_kernels.h"

namespace segdepth {
namespace {

BlockSums compare_block(const Sample* a, std::ptrdiff_t a_stride, const Sample* b, std::ptrdiff_t b_stride, int rows,
                        int limit) {
    BlockSums sums{};
    for (int y = 0; y < rows; ++y) {
        for (int x = 0; x < 16; ++x) {
            const int difference = std::clamp(a[y * a_stride + x] - b[y * b_stride + x], -limit, limit);
            sums.differences += difference;
            sums.squares += difference * difference;
        }
    }
    return sums;
}

}  // namespace

constinit const BlockKernels kPlainBlockKernels = {.compare_block = compare_block};

}  // namespace segdepth
