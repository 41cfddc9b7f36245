// SPDX-License-Identifier: LGPL-2.1-or-later
// A writer that is given what its syntax cannot hold fails, and does not write something else.
#include "format/papers/hierarchy/chain_code.h"
#include "format/papers/quadtree/pyramid.h"
#include "format/papers/quadtree/quadtree.h"
#include "format/papers/shared/transform.h"
#include "format/papers/silhouettes/masks.h"
#include "format/regions/contours/contour_syntax.h"
#include "format/regions/relief/bump_syntax.h"
#include "format/regions/surfaces/surface_syntax.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

Contours one_stroke(Point start, const std::vector<std::uint8_t>& moves) {
    return {{{start, false, 0, static_cast<int>(moves.size())}}, moves, 0};
}

TEST(strokes_that_have_no_code) {
    const auto write = [](Contours contours) {
        RangeWriter writer;
        ContourModels models;
        ContourAdaptation adaptation;
        ContourSyntax().code(writer, 4, 2, {}, models, adaptation, contours);
    };
    write(one_stroke({1, 0}, {kSouth, kSouth}));
    REQUIRE_FAULT(Fault::internal, write(one_stroke({1, 0}, {kSouth})));                 // ends in the open
    REQUIRE_FAULT(Fault::internal, write(one_stroke({1, 0}, {kSouth, kSouth, kEast})));  // goes on past the border
    REQUIRE_FAULT(Fault::internal, write(one_stroke({1, 0}, {kSouth, kNorth})));         // turns back
    REQUIRE_FAULT(Fault::internal, write(one_stroke({1, 1}, {kSouth})));                 // starts on nothing
}

TEST(bumps_that_have_no_code) {
    const auto write = [](std::vector<Bump> bumps) {
        RangeWriter writer;
        BumpModels models;
        BumpSyntax().code(writer, LabelPlane(40, 40), models, bumps);
    };
    const Bump first{{2, 2}, {3, 3}, 1};
    const Bump second{{34, 2}, {3, 3}, -4};
    write({first, second});
    REQUIRE_FAULT(Fault::internal, write({second, first}));
    REQUIRE_FAULT(Fault::internal, write({{{3, 2}, {3, 3}, 1}}));  // off its grid
    REQUIRE_FAULT(Fault::internal, write({{{8, 2}, {5, 1}, 1}}));  // too long
    REQUIRE_FAULT(Fault::internal, write({{{2, 2}, {3, 3}, 0}}));
    REQUIRE_FAULT(Fault::internal, write({{{2, 202}, {3, 3}, 1}}));
}

TEST(surfaces_that_have_no_code) {
    Partition row;
    row.assign_whole(9, 1);
    std::vector<RegionShape> shapes;
    measure_shapes(row, shapes);
    const auto write = [&](const Surface& surface) {
        RangeWriter writer;
        SurfaceModels models;
        std::vector surfaces{surface};
        SurfaceSyntax().code(writer, row, shapes, {}, 1, models, surfaces);
    };
    write({0, 1, {7, 3, 0}, {}});
    REQUIRE_FAULT(Fault::internal, write({0, 1, {7, 3, 2}, {}}));  // one row has no slope downwards
    REQUIRE_FAULT(Fault::internal, write({0, 0, {1 << 25}, {}}));
    REQUIRE_FAULT(Fault::internal, write({1, 0, {}, {}}));
}

TEST(values_that_the_published_methods_cannot_hold) {
    using namespace methods;
    RangeWriter writer;
    CrackMap colour;
    colour.reset(4, 3);
    ChainSyntax().code(writer, colour, one_stroke({1, 0}, {kSouth, kSouth, kSouth}));
    REQUIRE_FAULT(Fault::internal, ChainSyntax().code(writer, colour, one_stroke({1, 0}, {kSouth})));

    LevelModels models;
    Levels levels(17, 1);
    REQUIRE_FAULT(Fault::internal, code_levels(writer, models, 4, 0, levels));

    Plane<std::uint8_t> classes(3, 3, 2);
    REQUIRE_FAULT(Fault::internal, code_masks(writer, 2, classes));

    Pyramid pyramid(4, 4, 0, 2);
    pyramid.levels[2].split[0] = 1;
    pyramid.levels[2].values[0] = 9;  // but its children are all 0
    REQUIRE_FAULT(Fault::internal, code_values(writer, 255, pyramid));
    REQUIRE_FAULT(Fault::internal, QuadtreeHeader{}.write());
}

}  // namespace
}  // namespace segdepth::test
