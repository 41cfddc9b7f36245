// SPDX-License-Identifier: LGPL-2.1-or-later
// How much work one input may cause. Time goes with the size of the pictures, and few faults need large ones.
#pragma once

#include <cstddef>
#include <cstdlib>

namespace segdepth::test {

inline constexpr std::size_t kMostRecords = 8;

// Of all views. FUZZ_PIXELS=65536 in the environment admits the frozen samples, at a fiftieth of the speed.
inline long most_pixels() {
    static const char* const text = std::getenv("FUZZ_PIXELS");
    return text != nullptr ? std::strtol(text, nullptr, 10) : 1024;
}

}  // namespace segdepth::test
