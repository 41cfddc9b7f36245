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

std::uint64_t compare_row(const Sample* a, const Sample* b, int count) {
    std::uint64_t sum = 0;
    for (int x = 0; x < count; ++x) sum += std::int64_t{a[x] - b[x]} * (a[x] - b[x]);
    return sum;
}

}  // namespace

constinit const BlockKernels kPlainBlockKernels = {.compare_block = compare_block, .compare_row = compare_row};

}  // namespace segdepth
