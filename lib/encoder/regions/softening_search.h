// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses how soft each stretch of contour is.
#pragma once

#include <cstdint>
#include <vector>

#include "encoder/regions/search_target.h"
#include "format/regions/relief/softening.h"

namespace segdepth {

struct SofteningEffort {
    int sweeps;
    float bits_for_pixel;  // the price of the decoder's time, for each pixel that a crack's stamp covers
};

class SofteningSearch {
public:
    // `painted` is the slice before softening. Leaves `softnesses` empty if none pays.
    void choose(const SearchTarget& target, const Contours& contours, DepthView painted, SofteningModels models,
                const SofteningEffort& effort, std::vector<std::uint8_t>& softnesses);

private:
    // What one softness adds around one stretch.
    struct Correction {
        Plane<float> values;
        Point corner;  // the pixel at their top left
        Box box;       // the pixels of the slice that they reach

        [[nodiscard]] const float* row(int y) const { return &values(box.left - corner.x, y - corner.y); }
    };

    [[nodiscard]] bool may_soften(const SearchTarget& target, const Contours& contours, const Stretch& stretch) const;
    void draw(const Contours& contours, const Stretch& stretch, int softness);
    [[nodiscard]] float error_change(const SearchTarget& target) const;
    void apply(const Correction& correction, float sign);

    Softening softening_;
    Plane<float> errors_;  // the depth less the slice as softened so far
    Correction trial_;     // the last one drawn
    Correction best_;
};

}  // namespace segdepth
