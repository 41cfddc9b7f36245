// SPDX-License-Identifier: LGPL-2.1-or-later
// A small network that takes the marks of region coding out of a picture (format 13.5): the stairs of a contour on a
// soft edge, the profile of its ramp, and the creases between bumps. It is trained to leave hard edges hard.
// It answers for a whole cell at once, and is asked only where the picture bends, which is where nearly all gain lies.
#pragma once

#include <array>
#include <cstdint>

#include "format/predict/draft.h"
#include "format/predict/restoration_kernels.h"
#include "format/predict/still_tiles.h"

namespace segdepth {

// A picture of regions does not show what the source's edges were like, so each kind has its own network.
enum class EdgeKind : std::uint8_t { hard, crisp, soft };  // crisp edges have one pixel between their sides
inline constexpr int kEdgeKinds = 3;

const RestorationWeights& trained_restoration(EdgeKind edges);

// Cells are graded by how much the picture bends in them, in octaves.
inline constexpr int kBendGrades = 9;
inline constexpr int kSmoothings = 4;

struct RestorationChoice {
    EdgeKind edges = EdgeKind::hard;
    int first_asked = 1;  // the lowest grade that the network is asked about: at least 1
    int smoothing = 0;    // cells of a grade below twice this lose the terraces that rounding left, unless asked about
};

// What the network is told of a cell. The cell is first mirrored, transposed and negated so that it always rises and
// bends the same way, which leaves the network a sixteenth as much to learn.
struct RestorationQuestion {
    RestorationInputs inputs;
    float scale;  // the answer counts in this unit; negative if the cell was negated
    int turn;

    // Where the answer's pixel lies in the cell, in raster order.
    [[nodiscard]] int place_of(int pixel) const;
    // The change of each pixel of the cell, in raster order.
    [[nodiscard]] std::array<float, kCellPixels> answer(const RestorationWeights& weights) const;
};

class Restoration {
public:
    // The picture must outlive the other calls.
    void start(const Draft& picture, double step);
    void restore(RestorationChoice choice, const StillTiles& still, ThreadPool& pool, Draft& out) const;

    // Both take a cell's column and row.
    [[nodiscard]] int grade(int x, int y) const;
    [[nodiscard]] RestorationQuestion question(int x, int y) const;

    [[nodiscard]] float least_bend(int grade) const;

private:
    const Draft* picture_ = nullptr;
    float step_ = 1;
    Field bends_;
    Field scratch_;
};

}  // namespace segdepth
