// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns the step along a stretch of contour into a ramp (format 6.4).
// It serves edges that are soft in the source, and weak ones whose place was not worth stating exactly.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/plane.h"
#include "format/entropy/models.h"
#include "format/regions/contours/cracks.h"
#include "format/regions/surfaces/basis.h"

namespace segdepth {

inline constexpr int kSoftnesses = 6;  // 0 leaves the step as it is
inline constexpr int kSofteningReach = 16;

struct Stretch {
    Point start;
    int first = 0;  // into Contours::moves
    int length = 0;
    bool continues = false;  // the stretch before it is part of the same stroke
    int contrast = 0;        // the mean height of its step, on a logarithmic scale of quantiser steps
};

struct SofteningModels {
    static constexpr int kContrasts = 7;
    BitModel any;
    std::array<std::array<SymbolModel<kSoftnesses>, 4>, kContrasts> softness;

    SymbolModel<kSoftnesses>& after(int previous, const Stretch& stretch) {
        return softness[stretch.contrast][stretch.continues ? 1 + previous / 2 : 0];
    }
};

class Softening {
public:
    // Cuts the strokes into stretches and reads the height of each step from the painted slice.
    void measure(const Contours& contours, DepthView painted, double step);
    [[nodiscard]] std::span<const Stretch> stretches() const { return stretches_; }
    [[nodiscard]] std::span<const float> heights(const Stretch& stretch) const {
        return std::span(heights_).subspan(stretch.first, stretch.length);
    }

    // Adds the correction for one stretch. `origin` is where pixel (0, 0) would lie in the buffer, which must reach
    // kSofteningReach + kWindowOverrun beyond the stretch.
    void add(const Contours& contours, const Stretch& stretch, int softness, float* buffer, std::ptrdiff_t stride,
             Point origin) const;
    // The pixels that this changes, not clipped to the slice.
    static Box reach(const Contours& contours, const Stretch& stretch, int softness);
    // The pixels that each of its cracks adds to.
    static int stamp_area(int softness);

    // Measures and applies. `softnesses` has one for each stretch, or none.
    void soften(const Contours& contours, std::span<const std::uint8_t> softnesses, double step, int max_value,
                View<Sample> painted);

    // Codes a softness for each stretch, as ContourSyntax codes contours, and applies them.
    template <class Coder>
    void code(Coder& coder, const Contours& contours, double step, int max_value, SofteningModels& models,
              std::vector<std::uint8_t>& softnesses, View<Sample> painted);

private:
    void apply(const Contours& contours, std::span<const std::uint8_t> softnesses, int max_value, View<Sample> painted);

    std::vector<Stretch> stretches_;
    std::vector<float> heights_;   // left minus right, for each move
    Plane<float> corrections_;     // all zero between calls
    Plane<std::uint8_t> touched_;  // by tile
};

}  // namespace segdepth
