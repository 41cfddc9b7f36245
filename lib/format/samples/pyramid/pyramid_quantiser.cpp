// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/pyramid/pyramid_quantiser.h"

namespace segdepth::samples {

Ladders::Ladders(const PyramidSlice& slice)
    : slice_(slice), top_(((1 << slice.context.bit_depth) - 1) << kFraction), units_(slice.table.size()) {
    const ValueTable& table = slice.table;
    for (std::size_t rank = 0; rank < table.size(); ++rank) {
        const bool lowest = rank == 0;
        const bool highest = rank + 1 == table.size();
        const int below = lowest ? 65535 : table[rank] - table[rank - 1];
        const int above = highest ? 65535 : table[rank + 1] - table[rank];
        if (std::min(below, above) < slice.header.sparse_gap) continue;
        reserved_.resize(1 << 16);
        units_[rank] = std::min(below, above) << kFraction;
        const int first = lowest ? 0 : table[rank - 1] + below / 2 + 1;
        const int last = highest ? 65535 : table[rank] + above / 2;
        std::fill(reserved_.begin() + first, reserved_.begin() + last + 1, 2);
        reserved_[table[rank]] = 1;
    }
}

}  // namespace segdepth::samples
