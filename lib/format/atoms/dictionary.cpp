// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/dictionary.h"

#include <bit>
#include <cmath>

#include "format/atoms/atom_kernels.h"

namespace segdepth {
namespace {

Box halved(Box extent) { return {extent.left / 2, extent.top / 2, (extent.right + 1) / 2, (extent.bottom + 1) / 2}; }

}  // namespace

void CellSums::resize(int width, int height, int finest) {
    finest_ = finest;
    top_ =
        std::max<int>(std::bit_width(static_cast<unsigned>(std::max(width, height) - 1)), Dictionary::kFinestEnergies);
    for (int level = finest; level <= top_; ++level) {
        const Box cells = cells_of(width, height, level);
        levels_[level].resize(cells.width(), cells.height());
    }
}

void CellSums::sum_up(Box cells, int from, int to) {
    for (int level = from + 1; level <= std::min(to, top_); ++level) {
        cells = halved(cells);
        atom_kernels().sum_quads(levels_[level - 1], cells, levels_[level]);
    }
}

void CellSums::assign(const Field& a, const Field& b) {
    resize(a.width(), a.height(), 1);
    atom_kernels().sum_product_quads(a, b, box_of(finest()), finest());
    sum_up();
}

void CellSums::update_band(const Field& a, const Field& b, Box pixels) {
    atom_kernels().sum_product_quads(a, b, halved(pixels), finest());
    sum_up(halved(pixels), 1, kBandLevel);
}

void CellSums::update_above_bands(Box pixels) {
    for (int level = 0; level < kBandLevel; ++level) pixels = halved(pixels);
    sum_up(pixels, kBandLevel, top_);
}

void Dictionary::assign(AtomUse use, int width, int height, std::span<const CellSums* const> scales,
                        std::array<const CellSums*, 2> cues, double step) {
    use_ = use;
    channels_ = static_cast<int>(scales.size());
    width_ = width;
    height_ = height;
    step_ = static_cast<float>(step);
    per_energy_ = 1 / (step_ * step_);
    std::ranges::copy(cues, std::ranges::copy(scales, energies_.begin()).out);
}

int Dictionary::activity(int channel, int level, int x, int y) const {
    constexpr int kLeastOctave = -9;
    const float relative = energy(channel, level, x, y) * per_energy_;
    const int octave = static_cast<int>(std::bit_cast<std::uint32_t>(relative) >> 23) - 127;
    return std::clamp(octave - kLeastOctave, 0, kActivities - 1);
}

float Dictionary::unit_of(const Atom& atom) const {
    const AtomTaps& taps = taps_of(atom.shape);
    std::array<float, 8> sums{};
    const float* square = taps.squares.data();
    int y = atom.y + taps.top;
    for (const AtomTaps::Row& row : taps.rows) {
        for (int x = atom.x + row.left; x < atom.x + row.left + row.count; x += 8, square += 8) {
            for (int i = 0; i < 8; ++i) sums[i] += square[i] * energy(atom.channel, atom.level, x + i, y);
        }
        ++y;
    }
    return step_ / std::sqrt(sum_of(sums) + kLeastAtomEnergy);
}

}  // namespace segdepth
