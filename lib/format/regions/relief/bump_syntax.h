// SPDX-License-Identifier: LGPL-2.1-or-later
// The syntax of a slice's bumps: a quadtree over the cells, whose nodes hold the bumps of their size (format 6.2).
#pragma once

#include <array>
#include <vector>

#include "format/entropy/models.h"
#include "format/regions/relief/bump.h"

namespace segdepth {

struct BumpModels {
    struct Tier {
        std::array<BitModel, 12> occupied;
        std::array<BitModel, 3> another;
        SymbolModel<kMostShapes> shape;
        NumberModel level;
    };
    BitModel any;
    std::array<Tier, kLargestScale> tiers;
};

// Puts bumps in the order in which the syntax visits them.
void sort_bumps(std::vector<Bump>& bumps);

class BumpSyntax {
public:
    // A writer codes the sorted `bumps`; a reader fills them.
    template <class Coder>
    void code(Coder& coder, const LabelPlane& owners, BumpModels& models, std::vector<Bump>& bumps);

private:
    template <class Coder>
    class Walk;

    std::array<Plane<std::uint8_t>, kLargestScale> occupied_;  // by tier, with a margin above and to the left
};

}  // namespace segdepth
