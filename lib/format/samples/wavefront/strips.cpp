// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strips.h"

namespace segdepth::samples {

alignas(64) constinit const std::array<std::array<std::int16_t, kStrips / 2>, 2 * kSmallest + 1> kSmallNumbers = [] {
    std::array<std::array<std::int16_t, kStrips / 2>, 2 * kSmallest + 1> numbers{};
    for (int value = -kSmallest; value <= kSmallest; ++value)
        numbers[value + kSmallest].fill(static_cast<std::int16_t>(value));
    return numbers;
}();

}  // namespace segdepth::samples
