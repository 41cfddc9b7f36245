// SPDX-License-Identifier: LGPL-2.1-or-later
// The edges of a colour picture as the contour network sees them (format 9.2): how strong each crack is, and, at two
// scales, which way the edges near a vertex run and to which side they grow stronger.
#pragma once

#include <array>
#include <cstdint>

#include "format/regions/contours/cracks.h"
#include "model/colour_picture.h"

namespace segdepth {

inline constexpr int kColourFeatures = 28;
inline constexpr int kColourFeatureBits = 5;  // after the point
using ColourFeatures = std::array<std::int16_t, kColourFeatures>;

class ColourEdges {
public:
    void assign(const ColourPicture& colour);

    // For a stroke that arrives at `vertex` in direction `heading`; `side` is at right angles to that.
    [[nodiscard]] ColourFeatures features(Point vertex, int heading, int side) const;

private:
    // Strengths are logarithms, and directions a structure tensor over its trace.
    struct Vertex {
        std::array<std::int8_t, 2> crack;  // to the east, to the south
        struct Scale {
            std::int8_t strength;
            std::int8_t upright;   // edges run north to south, less west to east
            std::int8_t diagonal;  // south-west to north-east, less north-west to south-east
        };
        std::array<Scale, 2> scales;
    };

    void store_row(int y, const Plane<std::int8_t>& fields);

    Plane<Vertex> vertices_;
};

}  // namespace segdepth
