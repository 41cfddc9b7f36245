// SPDX-License-Identifier: LGPL-2.1-or-later
// The syntax of a partition's contours (format 4.2 to 4.4).
#pragma once

#include <array>
#include <vector>

#include "format/entropy/models.h"
#include "format/regions/contours/contour_hints.h"
#include "format/regions/contours/contour_network.h"
#include "format/regions/contours/cracks.h"

namespace segdepth {

struct ContourModels {
    std::array<BitModel, 4> attached;
    std::array<BitModel, 2> island;
    NumberModel gap;
    NumberModel island_gap;
    BitModel follows;
};

// Corrections to the network's logits, learnt from the stream itself (format 4.4).
struct ContourAdaptation {
    std::array<std::array<std::int32_t, 256>, 2> by_moves{};
    std::array<std::array<std::int32_t, 8>, 2> by_position{};
};

class ContourSyntax {
public:
    // A writer codes `contours`, which must be in the order that ContourTracer gives; a reader adds to it.
    // Its known strokes are drawn but not coded.
    // Afterwards cracks() holds what was drawn.
    template <class Coder>
    void code(Coder& coder, int width, int height, const ContourHints& hints, ContourModels& models,
              ContourAdaptation& adaptation, Contours& contours);

    [[nodiscard]] const CrackMap& cracks() const { return cracks_; }

private:
    template <class Coder>
    int code_first_move(Coder& coder, Point start, int move, const ContourHints& hints, ContourModels& models);

    CrackMap cracks_;
    std::vector<Point> drawn_;  // vertices in the order that they were drawn
};

}  // namespace segdepth
