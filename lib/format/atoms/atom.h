// SPDX-License-Identifier: LGPL-2.1-or-later
// An atom is a smooth window that scales one channel of a picture: a constant, the slope of its edges, and so on.
#pragma once

#include <vector>

#include "base/field.h"

namespace segdepth {

inline constexpr int kAtomSizes = 3;
inline constexpr int kElongations = 3;  // the window is 1, 2 or 4 times as long as it is wide
inline constexpr int kAngles = 16;      // in half a turn
inline constexpr int kMaxChannels = 8;
inline constexpr int kMaxLevels = 16;
inline constexpr float kLeastAtomEnergy = 1.0F / 64;  // added to an energy, so that weights stay finite where it is 0

struct AtomShape {
    int size = 0;
    int elongation = 0;
    int angle = 0;     // of the long axis; a multiple of angle_step()
    bool odd = false;  // rises on one side of the long axis and falls on the other

    // The rounder a window, the fewer directions it has.
    [[nodiscard]] int angle_step() const { return elongation == 2 ? 1 : elongation == 1 || odd ? 2 : kAngles; }
    bool operator==(const AtomShape&) const = default;
};

// Its centre is that of a cell of 2^level pixels across, and its size is counted in such cells.
struct Atom {
    int x = 0;
    int y = 0;
    int level = 0;
    int channel = 0;
    AtomShape shape;
    int amplitude = 0;  // never 0 in a stream

    bool operator==(const Atom&) const = default;
};

inline Box cells_of(int width, int height, int level) {
    return {0, 0, ((width - 1) >> level) + 1, ((height - 1) >> level) + 1};
}

// With (dx, dy) from the centre, u = dx along_x + dy along_y and v likewise across, the window is
// max(1 - u^2 - v^2, 0)^3 (even + odd v).
struct AtomWindow {
    float x;
    float y;
    float along_x;
    float along_y;
    float across_x;
    float across_y;
    float even;
    float odd;
    Box extent;  // holds all that is not zero
};

// In a field of that size.
AtomWindow window_of(const Atom& atom, int width, int height);
// The same window, in a field that has a value for each corner of the cells of a level below the atom's.
AtomWindow window_at_corners(const Atom& atom, int width, int height, int level);

// A window's mean over each cell of its level. Each row has a multiple of 8 taps.
struct AtomTaps {
    struct Row {
        int left;  // from the centre
        int count;
    };
    int top = 0;
    std::vector<Row> rows;
    std::vector<float> values;
    std::vector<float> squares;
};

const AtomTaps& taps_of(AtomShape shape);

}  // namespace segdepth
