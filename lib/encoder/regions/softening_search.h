// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses how soft each stretch of contour is.
#pragma once

#include <cstdint>
#include <vector>

#include "encoder/regions/search_target.h"
#include "format/regions/relief/softening.h"

namespace segdepth {

class SofteningSearch {
public:
    // `painted` is the slice before softening. Leaves `softnesses` empty if none pays.
    void choose(const SearchTarget& target, const Contours& contours, DepthView painted, SofteningModels models,
                int sweeps, std::vector<std::uint8_t>& softnesses);

private:
    [[nodiscard]] bool may_soften(const SearchTarget& target, const Contours& contours, const Stretch& stretch) const;
    Box draw(const Contours& contours, const Stretch& stretch, int softness);
    [[nodiscard]] float error_change(const SearchTarget& target, const Box& box) const;
    void apply(const Box& box, float sign);

    Softening softening_;
    Plane<float> errors_;      // the depth less the slice as softened so far
    Plane<float> correction_;  // of one stretch
    Point corner_;             // the pixel at its top left
};

}  // namespace segdepth
