// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the blocks that the last picture still shows about as well as when they were coded. Before a still camera those
// are most, and a search that leaves them alone takes only as long as the rest needs.
#pragma once

#include <cstdint>
#include <vector>

#include "encoder/regions/search_target.h"

namespace segdepth {

class SettledBlocks {
public:
    // `previous` is the slice as it was last decoded. If it is empty, nothing is settled.
    void find(const SearchTarget& target, DepthView previous);
    // These describe what find() found.
    [[nodiscard]] bool are_many() const;
    [[nodiscard]] double lost_bits() const { return lost_bits_; }  // by keeping the whole slice as it was
    // Gives `depth` with the settled blocks all at one far depth, so that they make regions of their own.
    DepthView cover(DepthView depth);

    // The slice was coded anew: all of it, or only the blocks that were not settled.
    void remember(const SearchTarget& target, DepthView decoded, bool all);
    void forget() { coded_errors_ = {}; }

private:
    void measure(const SearchTarget& target, DepthView picture);

    Plane<float> coded_errors_;  // of each block, when a search last looked at it
    double coded_lambda_ = 0;    // when the whole slice was
    Plane<float> errors_;
    Plane<std::uint8_t> settled_;
    std::size_t count_ = 0;
    double lost_bits_ = 0;
    std::vector<float> columns_;
    DepthPlane covered_;
};

}  // namespace segdepth
