// SPDX-License-Identifier: LGPL-2.1-or-later
// A rank that is three or more from the plane (format 7.14.4). These are few, and have an arithmetic coder to
// themselves.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "format/entropy/counter.h"
#include "format/entropy/models.h"
#include "format/entropy/symbol_coder.h"
#include "format/samples/wavefront/wavefront_kernels.h"

namespace segdepth::samples {

class EscapeModels {
public:
    // The rank has usually stepped onto a neighbour's surface, so it is told from one of four bases.
    template <class Coder>
    void code(Coder& coder, StripColumn* here, const StripColumn* above, int k) {
        const int north = above->rank[k];
        const std::array<int, 4> bases = {north + here[-1].rise[k], north, here[-1].rank[k], above[1].rank[k]};
        const int wanted = here->rank[k];
        int context = 0;
        int base = 0;
        int least = distance(wanted, bases[0]);
        for (int i = 1; i < 4; ++i) {
            context = 2 * context + (distance(bases[i], bases[0]) > 2 ? 1 : 0);
            base = kMuchNearer * distance(wanted, bases[i]) < least ? i : base;
            least = std::min(least, kMuchNearer * distance(wanted, bases[i]));
        }
        base = bases_[context].code(
            coder, base, [&]() -> auto& { return parents_[0]; });
        const bool below = signs_[base].code(coder, static_cast<std::int16_t>(wanted - bases[base]) < 0);

        const int activity = distance(here[-1].rise[k], here[-2].rise[k]) +
                             distance(above[0].rise[k], above[-1].rise[k]) +
                             distance(above[1].rise[k], above[0].rise[k]);
        const int nearest = base == 0 ? 3 : 0;
        Lengths& lengths = lengths_[std::min(length_of(activity), 7)][base == 0 ? 0 : 1];
        const int magnitude = nearest + code_magnitude(coder, lengths, distance(wanted, bases[base]) - nearest);
        here->rank[k] = static_cast<Sample>(bases[base] + (below ? -magnitude : magnitude));
        here->rise[k] = static_cast<Sample>(here->rank[k] - north);
        check_written<Coder>(here->rank[k] == wanted, "a rank would be read as another");
    }

private:
    // In noise some neighbour is always a little nearer than the plane, which is not worth saying. So the writer takes
    // one only if it is this many times nearer.
    static constexpr int kMuchNearer = 4;

    struct Lengths {
        SymbolCounter high;
        std::array<SymbolCounter, 4> low;
    };

    static int distance(int a, int b) { return std::abs(static_cast<std::int16_t>(a - b)); }
    static int length_of(int number) { return static_cast<int>(std::bit_width(static_cast<unsigned>(number))); }

    // A number in 0..32767: its length as two symbols, then its bits after the leading one.
    template <class Coder>
    int code_magnitude(Coder& coder, Lengths& lengths, int magnitude) {
        check_written<Coder>(magnitude >= 0 && magnitude < 32768, "a rank is out of its base's reach");
        const int wanted = length_of(magnitude);
        const int high = lengths.high.code(
            coder, wanted / 4, [&]() -> auto& { return parents_[1]; });
        const int length = 4 * high + lengths.low[high].code(
                                          coder, wanted % 4, [&]() -> auto& { return parents_[2]; });
        if (length == 0) return 0;
        const int leading = 1 << (length - 1);
        return leading + coder.bits(magnitude - leading, length - 1);
    }

    std::array<SymbolCounter, 8> bases_;
    std::array<Counter, 4> signs_;
    std::array<std::array<Lengths, 2>, 8> lengths_;
    std::array<SymbolCounter, 3> parents_;
};

}  // namespace segdepth::samples
