// SPDX-License-Identifier: LGPL-2.1-or-later
// A later version gives the reserved words of the C structures a meaning, and must be able to trust that they were 0.
#pragma once

#include <cstdint>

#include "base/error.h"

namespace segdepth {

template <class Structure>
void check_reserved(const Structure& structure) {
    for (const std::int64_t word : structure.reserved) {
        if (word != 0) {
            throw Error(Fault::invalid_argument,
                        "reserved words must be 0: start from a zeroed structure or its defaults");
        }
    }
}

}  // namespace segdepth
