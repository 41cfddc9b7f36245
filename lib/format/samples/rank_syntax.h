// SPDX-License-Identifier: LGPL-2.1-or-later
// How a rank becomes yes-or-no questions, given a prediction (format 7.7).
//
// The raster coders differ only in how they find each answer's probability. They pass a function
//     bool ask(int question, bool answer)
// that codes one answer and returns it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "base/plane.h"
#include "format/entropy/models.h"

namespace segdepth::samples {

namespace question {
inline constexpr int kDiffers = 0;
inline constexpr int kBelow = 1;
inline constexpr int kBeyondOne = 2;  // and 3, below
inline constexpr int kBeyondTwo = 4;  // and 5
inline constexpr int kNearSurface = 6;
inline constexpr int kSurfaces = 2;
inline constexpr int kSources = 8;
inline constexpr int kOffSurface = kNearSurface + kSurfaces * kSources;
inline constexpr int kNumberSize = 19;
inline constexpr int kOffset = kOffSurface + 3 * kSources;
inline constexpr int kDistance = kOffset + kNumberSize;
inline constexpr int kCount = kDistance + 2 * kNumberSize;
}  // namespace question

inline constexpr int kLargestNumber = 65535;

// A number in 1..kLargestNumber: its length by a binary tree, the bit after the leading one, and the rest unmodelled.
template <class Coder, class Ask>
[[gnu::always_inline]] inline int code_number(Coder& coder, Ask& ask, int first_question, int number) {
    check_written<Coder>(number >= 1 && number <= kLargestNumber, "a rank is out of its prediction's reach");
    const int wanted = static_cast<int>(std::bit_width(static_cast<unsigned>(number))) - 1;
    int node = 1;
    for (int bit = 3; bit >= 0; --bit)
        node += node + (ask(first_question + node - 1, (wanted >> bit & 1) != 0) ? 1 : 0);
    const int length = node - 16;
    if (length == 0) return 1;
    const int top = ask(first_question + 14 + std::min(length, 4), (number >> (length - 1) & 1) != 0) ? 3 : 2;
    const int rest = length - 1;
    return top << rest | static_cast<int>(code_bits(coder, number & ((1 << rest) - 1), rest));
}

struct Neighbourhood {
    const Sample* here;
    const Sample* before;  // the same place in the previous picture, or null
    std::ptrdiff_t stride;

    // The plane through the west, north and north-west ranks, kept from overshooting at a step.
    [[nodiscard, gnu::always_inline]] int plane() const {
        const int west = here[-1];
        const int north = here[-stride];
        const int north_east = here[1 - stride];
        const int slack = std::min(std::abs(west - here[-2]), std::abs(north - here[-2 * stride]));
        const int reach = slack + (slack > 1 ? 1 : 0);
        return std::clamp(west + north - here[-1 - stride], std::min(west, std::min(north, north_east)) - reach,
                          std::max(west, std::max(north, north_east)) + reach);
    }

    // What the surface of one neighbour would give here: its rank, and its slope if that is steep and steady.
    [[nodiscard]] int surface(int source) const {
        if (source == question::kSources - 1) return before != nullptr ? *before : here[-1];
        const std::array<std::ptrdiff_t, 7> steps = {-1, -stride, 1 - stride, -1 - stride, 2 - stride, -2, 4 - stride};
        const std::ptrdiff_t step = steps[source];
        const int slope = here[step] - here[2 * step];
        const int bend = slope - (here[2 * step] - here[3 * step]);
        return here[step] + (std::abs(slope) > 1 && 2 * std::abs(bend) <= std::abs(slope) ? slope : 0);
    }
};

// A rank at least three from the prediction, on the side `sign`. It has usually stepped onto a neighbour's surface.
// Surfaces closer than `least` are taken for noise.
template <class Coder, class Ask>
int code_far_rank(Coder& coder, Ask& ask, Neighbourhood around, int predicted, int sign, int least, int rank) {
    using namespace question;
    int tried = 0;
    int last = predicted;
    for (int source = 0; source < kSources && tried < kSurfaces; ++source) {
        const int surface = around.surface(source);
        const int distance = sign * (surface - predicted);
        const int reach = distance / 4;
        if (distance < least || std::abs(surface - last) <= reach) continue;
        const int offset = sign * (rank - surface);
        if (ask(kNearSurface + tried * kSources + source, std::abs(offset) <= reach)) {
            if (reach == 0 || !ask(kOffSurface + 3 * source, offset != 0)) return surface;
            const int side = ask(kOffSurface + 3 * source + 1, offset < 0) ? -sign : sign;
            if (reach == 1 || !ask(kOffSurface + 3 * source + 2, std::abs(offset) > 1)) return surface + side;
            return surface + side * (1 + code_number(coder, ask, kOffset, std::abs(offset) - 1));
        }
        last = surface;
        ++tried;
    }
    const int first_question = kDistance + (tried > 0 ? kNumberSize : 0);
    return predicted + sign * (2 + code_number(coder, ask, first_question, std::abs(rank - predicted) - 2));
}

// A rank that is known to differ from the prediction. `up` is the direction that counts as upwards, 1 or -1.
// far(sign) codes what lies beyond two. The result may be outside the table.
template <class Ask, class Far>
[[gnu::always_inline]] inline int code_other_rank(Ask& ask, int predicted, int up, int rank, Far far) {
    const int below = ask(question::kBelow, up * (rank - predicted) < 0) ? 1 : 0;
    const int sign = up * (1 - 2 * below);
    const int distance = std::abs(rank - predicted);
    if (!ask(question::kBeyondOne + below, distance > 1)) return predicted + sign;
    if (!ask(question::kBeyondTwo + below, distance > 2)) return predicted + 2 * sign;
    return far(sign);
}

}  // namespace segdepth::samples
