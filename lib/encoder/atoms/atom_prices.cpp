// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/atoms/atom_prices.h"

#include <cstdlib>

namespace segdepth {
namespace {

template <class Code>
float bits_of(const Code& code) {
    PriceAsker asker;
    code(asker);
    return static_cast<float>(asker.bits());
}

template <class Code>
float remembered(float& bits, const Code& code) {
    if (bits == 0) bits = bits_of(code);
    return bits;
}

}  // namespace

void AtomPrices::start(const Dictionary& dictionary, const AtomModels& models) {
    dictionary_ = &dictionary;
    models_ = models;
    cells_ = {};
    channels_ = {};
    shapes_ = {};
    amplitudes_ = {};
    for (int level = 1; level <= dictionary.top_level(); ++level) {
        // A sample of the cells is enough at the finest levels.
        const Box cells = dictionary.cells(level);
        const int skip = cells.width() * cells.height() > 8192 ? 3 : 1;
        for (int y = 0; y < cells.height(); y += skip) {
            for (int x = 0; x < cells.width(); x += skip)
                cells_[level][cue(level, x, y)] += static_cast<float>(skip * skip);
        }
    }
    learn_places({});
}

void AtomPrices::learn_places(std::span<const Atom> atoms) {
    constexpr float kPriorAtoms = 1;
    ByLevel<std::array<float, kActivities>> counts{};
    for (const Atom& atom : atoms) ++counts[atom.level][cue(atom.level, atom.x, atom.y)];
    for (int level = 1; level <= dictionary_->top_level(); ++level) {
        for (int activity = 0; activity < kActivities; ++activity) {
            float found = kPriorAtoms;
            float cells = 2 * kPriorAtoms;
            for (int other = std::max(activity - 2, 0); other <= std::min(activity + 2, kActivities - 1); ++other) {
                const auto likeness = static_cast<float>(3 - std::abs(other - activity)) / 3;
                found += likeness * counts[level][other];
                cells += likeness * cells_[level][other];
            }
            places_[level][activity] = std::max(static_cast<float>(portable_log2(cells / found)), 1.0F);
        }
    }
}

float AtomPrices::of(const Atom& atom) {
    AtomFields fields(models_, dictionary_->use());
    const int activity = cue(atom.level, atom.x, atom.y);
    const AtomShape shape = atom.shape;
    const int shape_index =
        ((shape.size * kElongations + shape.elongation) * 2 + (shape.odd ? 1 : 0)) * kAngles + shape.angle;
    const auto amplitude = [&](PriceAsker& asker) { fields.amplitude(asker, atom); };
    return places_[atom.level][activity] +
           remembered(channels_[atom.level][atom.channel][activity],
                      [&](PriceAsker& asker) { fields.channel(asker, *dictionary_, atom, atom.channel); }) +
           remembered(shapes_[atom.level][atom.channel][shape_index],
                      [&](PriceAsker& asker) { fields.shape(asker, atom); }) +
           (std::abs(atom.amplitude) < kMagnitudes
                ? remembered(amplitudes_[atom.level][atom.channel][atom.amplitude + kMagnitudes], amplitude)
                : bits_of(amplitude));
}

}  // namespace segdepth
