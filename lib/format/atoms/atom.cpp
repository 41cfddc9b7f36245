// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/atom.h"

#include <array>
#include <cmath>

namespace segdepth {
namespace {

// Half the width of a window, in cells.
constexpr std::array<float, kAtomSizes> kRadii{1.75F, 2.5F, 3.5F};
// Of 0 to 8 sixteenths of half a turn, in parts of 1024.
constexpr std::array<int, 9> kSines{0, 200, 392, 569, 724, 851, 946, 1004, 1024};
constexpr float kOddGain = 4;  // brings an odd window's peak near 1
constexpr int kShapes = kAtomSizes * kElongations * kAngles * 2;

int index_of(AtomShape shape) {
    return ((shape.size * kElongations + shape.elongation) * kAngles + shape.angle) * 2 + (shape.odd ? 1 : 0);
}

// About the origin, for cells of `cell` pixels.
AtomWindow centred_window(AtomShape shape, float cell) {
    const int angle = shape.angle;
    const float sine = static_cast<float>(kSines[angle <= 8 ? angle : 16 - angle]) / 1024;
    const float cosine = static_cast<float>(angle <= 8 ? kSines[8 - angle] : -kSines[angle - 8]) / 1024;
    const float across = kRadii[shape.size] * cell;
    const float along = across * static_cast<float>(1 << shape.elongation);
    const auto reach = [](float a, float b) { return static_cast<int>(std::sqrt(a * a + b * b) * 1.002F) + 1; };
    const int reach_x = reach(along * cosine, across * sine);
    const int reach_y = reach(along * sine, across * cosine);
    return {.x = 0,
            .y = 0,
            .along_x = cosine / along,
            .along_y = sine / along,
            .across_x = -sine / across,
            .across_y = cosine / across,
            .even = shape.odd ? 0.0F : 1.0F,
            .odd = shape.odd ? kOddGain : 0.0F,
            .extent = {-reach_x, -reach_y, reach_x + 1, reach_y + 1}};
}

struct CellMeans {
    float value = 0;
    float square = 0;
};

// From four points of the cell.
CellMeans means_over(const AtomWindow& window, int x, int y) {
    CellMeans means;
    for (const float down : {-0.25F, 0.25F}) {
        for (const float right : {-0.25F, 0.25F}) {
            const float dx = static_cast<float>(x) + right;
            const float dy = static_cast<float>(y) + down;
            const float u = dx * window.along_x + dy * window.along_y;
            const float v = dx * window.across_x + dy * window.across_y;
            const float t = std::max(1 - u * u - v * v, 0.0F);
            const float value = t * t * t * (window.even + window.odd * v);
            means.value += 0.25F * value;
            means.square += 0.25F * value * value;
        }
    }
    return means;
}

AtomTaps make_taps(AtomShape shape) {
    constexpr float kNegligible = 1.0F / 16384;
    const AtomWindow window = centred_window(shape, 1);
    AtomTaps taps;
    for (int y = window.extent.top; y < window.extent.bottom; ++y) {
        int left = window.extent.left;
        int right = window.extent.right;
        while (left < right && means_over(window, left, y).square < kNegligible) ++left;
        while (left < right && means_over(window, right - 1, y).square < kNegligible) --right;
        if (left == right && taps.rows.empty()) continue;
        if (left == right && y > 0) break;
        if (taps.rows.empty()) taps.top = y;
        const int count = (right - left + 7) / 8 * 8;
        taps.rows.push_back({left, count});
        for (int x = left; x < left + count; ++x) {
            const CellMeans means = x < right ? means_over(window, x, y) : CellMeans{};
            taps.values.push_back(means.value);
            taps.squares.push_back(means.square);
        }
    }
    return taps;
}

// The atom's cells are `cell` values across, and the first of them starts at `origin`.
AtomWindow placed_window(const Atom& atom, int longest_side, int cell, float origin, Box field) {
    // The largest round window of the top level is made flat, for what changes the whole picture alike.
    constexpr int kFlattening = 64;
    const bool flat = 1 << atom.level >= longest_side && atom.shape == AtomShape{kAtomSizes - 1, 0, 0, false};
    AtomWindow window = centred_window(atom.shape, static_cast<float>(flat ? kFlattening * cell : cell));
    const int x = atom.x * cell + cell / 2;
    const int y = atom.y * cell + cell / 2;
    window.x = static_cast<float>(x) + origin;
    window.y = static_cast<float>(y) + origin;
    const Box reach = window.extent;
    window.extent = Box{x + reach.left, y + reach.top, x + reach.right, y + reach.bottom}.within(field);
    return window;
}

}  // namespace

AtomWindow window_of(const Atom& atom, int width, int height) {
    return placed_window(atom, std::max(width, height), 1 << atom.level, -0.5F, {0, 0, width, height});
}

AtomWindow window_at_corners(const Atom& atom, int width, int height, int level) {
    const Box cells = cells_of(width, height, level);
    return placed_window(atom, std::max(width, height), 1 << (atom.level - level), 0,
                         {0, 0, cells.right + 1, cells.bottom + 1});
}

const AtomTaps& taps_of(AtomShape shape) {
    static const std::vector<AtomTaps> table = [] {
        std::vector<AtomTaps> all(kShapes);
        for (int index = 0; index < kShapes; ++index) {
            const AtomShape each{index / 2 / kAngles / kElongations, index / 2 / kAngles % kElongations,
                                 index / 2 % kAngles, index % 2 == 1};
            if (each.angle % each.angle_step() == 0) all[index] = make_taps(each);
        }
        return all;
    }();
    return table[index_of(shape)];
}

}  // namespace segdepth
