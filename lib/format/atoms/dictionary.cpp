// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/dictionary.h"

#include <bit>
#include <cmath>

#include "format/atoms/atom_kernels.h"

namespace segdepth {
namespace {

Box halved(Box extent) { return {extent.left / 2, extent.top / 2, (extent.right + 1) / 2, (extent.bottom + 1) / 2}; }

}  // namespace

void CellSums::assign(const Field& a, const Field& b) {
    const auto longest = static_cast<unsigned>(std::max({a.width(), a.height(), 2}));
    levels_.resize(std::bit_width(longest - 1));
    Box cells = box_of(a);
    for (Field& level : levels_) {
        cells = halved(cells);
        level.resize(cells.right, cells.bottom);
    }
    update(a, b, box_of(a));
}

void CellSums::update(const Field& a, const Field& b, Box pixels) {
    Box cells = halved(pixels);
    atom_kernels().sum_product_quads(a, b, cells, levels_[0]);
    for (std::size_t i = 1; i < levels_.size(); ++i) {
        cells = halved(cells);
        atom_kernels().sum_quads(levels_[i - 1], cells, levels_[i]);
    }
}

void Dictionary::assign(AtomUse use, std::span<const Field* const> scales, std::array<const Field*, 2> cues,
                        double step) {
    use_ = use;
    channels_ = static_cast<int>(scales.size());
    width_ = scales[0]->width();
    height_ = scales[0]->height();
    step_ = static_cast<float>(step);
    per_energy_ = 1 / (step_ * step_);
    std::vector<const Field*> fields(scales.begin(), scales.end());
    fields.insert(fields.end(), cues.begin(), cues.end());
    for (int i = 0; i < std::ssize(fields); ++i) {
        sharing_[i] = static_cast<int>(std::ranges::find(fields, fields[i]) - fields.begin());
        if (sharing_[i] == i) energies_[i].assign(*fields[i], *fields[i]);
    }
}

int Dictionary::activity(int channel, int level, int x, int y) const {
    constexpr int kLeastOctave = -9;
    const float energy = energies(channel).at(level)(x, y) * per_energy_;
    const int octave = static_cast<int>(std::bit_cast<std::uint32_t>(energy) >> 23) - 127;
    return std::clamp(octave - kLeastOctave, 0, kActivities - 1);
}

float Dictionary::unit_of(const Atom& atom) const {
    const Field& cells = energies(atom.channel).at(atom.level);
    return step_ / std::sqrt(atom_kernels().project_taps(taps_of(atom.shape), cells, cells, atom.x, atom.y).energy +
                             kLeastAtomEnergy);
}

}  // namespace segdepth
