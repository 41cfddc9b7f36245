// SPDX-License-Identifier: LGPL-2.1-or-later
// The depth contours that the colour lacks, as Freeman chains of cracks (format 11.9).
#pragma once

#include <array>

#include "format/entropy/models.h"
#include "format/regions/contours/cracks.h"

namespace segdepth::methods {

class ChainSyntax {
public:
    // Chains start eastwards or southwards, in the raster order of their starts, and end where they meet a colour
    // contour, a chain or the border. A reader's `chains` is empty. Gives their cracks, and the border.
    template <class Coder>
    CrackMap code(Coder& coder, const CrackMap& colour, const Contours& chains);

private:
    template <class Coder>
    void code_chain(Coder& coder, const CrackMap& colour, Point start, std::span<const std::uint8_t> moves,
                    CrackMap& drawn);

    static constexpr int kHistories = 81;  // four turns
    static constexpr int kJunctions = 16;
    std::array<BitModel, 2> more_;
    std::array<NumberModel, 2> gaps_;
    BitModel southwards_;
    std::array<BitModel, 2 * kJunctions> ends_;
    std::array<std::array<BitModel, 2>, kHistories + 3 * kJunctions> turns_;
};

}  // namespace segdepth::methods
