// SPDX-License-Identifier: LGPL-2.1-or-later
// About how many bits one more atom would take.
#pragma once

#include <array>
#include <span>

#include "format/atoms/atom_syntax.h"

namespace segdepth {

class AtomPrices {
public:
    void start(const Dictionary& dictionary, const AtomModels& models);
    // A place costs less, the more atoms there are in others like it.
    void learn_places(std::span<const Atom> atoms);

    [[nodiscard]] float place(int level, int x, int y) const { return places_[level][cue(level, x, y)]; }
    [[nodiscard]] float of(const Atom& atom);

private:
    static constexpr int kMagnitudes = 16;
    static constexpr int kShapes = kAtomSizes * kElongations * 2 * kAngles;
    template <class T>
    using ByLevel = std::array<T, kMaxLevels>;

    [[nodiscard]] int cue(int level, int x, int y) const { return dictionary_->cue(0, level, x, y); }

    const Dictionary* dictionary_ = nullptr;
    AtomModels models_;
    ByLevel<std::array<float, kActivities>> cells_{};
    ByLevel<std::array<float, kActivities>> places_{};
    // Filled as they are asked for; 0 until then.
    ByLevel<std::array<std::array<float, kActivities>, kMaxChannels>> channels_{};
    ByLevel<std::array<std::array<float, kShapes>, kMaxChannels>> shapes_{};
    ByLevel<std::array<std::array<float, 2 * kMagnitudes>, kMaxChannels>> amplitudes_{};
};

}  // namespace segdepth
