// SPDX-License-Identifier: LGPL-2.1-or-later
// A thousand points spread over a picture: enough for its statistics, at a cost that does not grow with its size.
#pragma once

#include <array>

namespace segdepth {

inline constexpr int kProbeSide = 32;
inline constexpr int kProbes = kProbeSide * kProbeSide;

// The column and row of one of them.
inline std::array<int, 2> probe_at(int index, int width, int height) {
    return {(2 * (index % kProbeSide) + 1) * width / (2 * kProbeSide),
            (2 * (index / kProbeSide) + 1) * height / (2 * kProbeSide)};
}

}  // namespace segdepth
