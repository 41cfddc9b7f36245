// SPDX-License-Identifier: LGPL-2.1-or-later
// The channels with which atoms mend a picture (format 13.6). Most are made from the picture itself, so one atom can
// move a whole stretch of edge by a fraction of a pixel, soften it, or change its height.
#pragma once

#include <span>
#include <vector>

#include "format/atoms/dictionary.h"
#include "format/predict/detail_kernels.h"
#include "format/predict/draft.h"
#include "format/predict/still_tiles.h"

namespace segdepth {

class DetailChannels {
public:
    // `echo` may be null. It and the picture must outlive the other calls.
    void start(const Draft& picture, AtomUse use, const Field* echo, double step, const StillTiles& still,
               ThreadPool& pool);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    // A whole channel, within a margin of zeros. Only a search needs that.
    void draw(int channel, ThreadPool& pool, Field& out) const;

    void set_atoms(std::span<const Atom> atoms, ThreadPool& pool);
    // Writes the picture plus the atoms, outside the still tiles.
    void add(Strip strip, const StillTiles& still, Field& out) const;

private:
    static constexpr int kKinds = static_cast<int>(Channel::echo) + 1;

    // An atom that is too small to be drawn at the corners of cells.
    struct SmallAtom {
        AtomWindow window;
        float weight;
        Channel channel;
    };

    CellSums& energies(Channel channel) { return energies_[static_cast<int>(channel)]; }
    Field& gain(Channel channel) { return gains_[static_cast<int>(channel)][kCellLevel]; }
    void measure_depth(const Field& cells);
    // False if the channel has none.
    bool sum_large_atoms(std::span<const Atom> atoms, Channel channel);
    void list_small_atoms(std::span<const Atom> atoms);

    Dictionary dictionary_;
    std::vector<Channel> channels_;
    ChannelSources sources_;
    ChannelGains terms_;
    std::array<CellSums, kKinds> energies_;
    std::array<std::array<Field, kMaxLevels>, kKinds> gains_;  // at the corners of each level's cells
    std::vector<SmallAtom> small_atoms_;
    std::vector<std::vector<int>> reaching_;  // for each strip, the small atoms that reach into it
    Field surround_;
    Field bends_;
    Field scratch_;
};

}  // namespace segdepth
