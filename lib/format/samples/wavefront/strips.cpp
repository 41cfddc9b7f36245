// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/strips.h"

namespace segdepth::samples {

alignas(64) constinit const decltype(kLaneNumbers) kLaneNumbers = [] {
    std::array<std::array<std::int16_t, kStrips / 2>, kCommonNumbers.size()> numbers{};
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i].fill(kCommonNumbers[i]);
    return numbers;
}();

}  // namespace segdepth::samples
