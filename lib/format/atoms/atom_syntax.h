// SPDX-License-Identifier: LGPL-2.1-or-later
// A list of atoms as a quadtree of the cells that hold them, for writer, reader and bit counter alike.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/plane.h"
#include "format/atoms/dictionary.h"
#include "format/atoms/logistic_model.h"

namespace segdepth {

// Nothing but LogOdds, so that the trained ones can be one flat table.
struct AtomOdds {
    static constexpr int kLevels = 10;  // the larger ones share the last
    static constexpr int kMagnitudes = 12;
    template <int kRows, int kColumns>
    using Table = std::array<std::array<LogOdds, kColumns>, kRows>;

    Table<kLevels, 3> another_by_level;  // and by the atoms so far in the cell
    Table<kActivities, 3> another_by_activity;
    Table<4, 3> another_by_neighbours;
    Table<kLevels, 2> child_by_level;  // and by whether the parent has atoms
    Table<kActivities, 2> child_by_activity;
    Table<8, 2> child_by_share;
    Table<8, 2> child_by_second_share;
    Table<4, 4> child_by_siblings;
    Table<4, 4> child_by_neighbours;
    Table<kMaxChannels, kLevels> channel_by_level;
    Table<kMaxChannels, kActivities> channel_by_activity;
    Table<kMaxChannels, kActivities> channel_by_cue;
    Table<kMaxChannels, kMaxChannels> channel_by_last;
    Table<kMaxChannels, 7> shape_by_channel;
    Table<kLevels, 7> shape_by_level;
    Table<3, kAngles> angle;
    Table<kMaxChannels, kMagnitudes> magnitude_by_channel;
    Table<kLevels, kMagnitudes> magnitude_by_level;
    std::array<LogOdds, kMaxChannels> sign;
};

inline constexpr int kTrainedOddsUnit = LogOdds::kUnit / 16;

// What a stream has taught about atoms since its last key picture.
struct AtomModels {
    std::array<AtomOdds, kAtomUses> odds{};
    Adaptation adaptation{.prior = 16 * 4096, .most_evidence = 64 * 4096};

    static const AtomModels& trained();
};

// The parts of an atom, which the encoder also prices one by one.
class AtomFields {
public:
    AtomFields(AtomModels& models, AtomUse use)
        : odds_(models.odds[static_cast<int>(use)]), adaptation_(models.adaptation) {}

    template <class Coder>
    int channel(Coder& coder, const Dictionary& dictionary, const Atom& atom, int last);
    template <class Coder>
    AtomShape shape(Coder& coder, const Atom& atom);
    template <class Coder>
    int amplitude(Coder& coder, const Atom& atom);

private:
    AtomOdds& odds_;
    Adaptation adaptation_;
};

class AtomSyntax {
public:
    // There is at least one. A writer's atoms are put into the order of the stream.
    template <class Coder>
    void code(Coder& coder, const Dictionary& dictionary, AtomModels& models, std::vector<Atom>& atoms);

private:
    template <class Coder>
    class Walk;

    // For each cell: whether it or one below it has an atom, and whether it has one itself.
    std::array<Plane<std::uint8_t>, kMaxLevels> occupied_;
};

}  // namespace segdepth
