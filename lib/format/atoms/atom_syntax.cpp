// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/atom_syntax.h"

#include <bit>
#include <cstdlib>
#include <tuple>

#include "base/error.h"
#include "format/entropy/models.h"

namespace segdepth {
namespace {

constexpr std::uint8_t kOccupied = 1;
constexpr std::uint8_t kHolds = 2;

int level_context(int level) { return std::min(level, AtomOdds::kLevels) - 1; }

// A cell comes before those inside it, and they come in Z order.
auto stream_order(const Atom& atom) {
    std::uint64_t code = 0;
    for (int bit = 0; bit < kMaxLevels; ++bit)
        code |= static_cast<std::uint64_t>((atom.x >> bit & 1) | (atom.y >> bit & 1) << 1) << 2 * (bit + atom.level);
    return std::tuple(code, -atom.level, atom.channel, atom.shape.size, atom.shape.elongation, atom.shape.angle,
                      atom.shape.odd, atom.amplitude);
}

}  // namespace

template <class Coder>
int AtomFields::channel(Coder& coder, const Dictionary& dictionary, const Atom& atom, int last) {
    const int cue = dictionary.cue(0, atom.level, atom.x, atom.y);
    int channel = 0;
    while (channel + 1 < dictionary.channels() &&
           code_logistic(coder, atom.channel > channel, adaptation_,
                         odds_.channel_by_level[channel][level_context(atom.level)],
                         odds_.channel_by_activity[channel][dictionary.activity(channel, atom.level, atom.x, atom.y)],
                         odds_.channel_by_cue[channel][cue], odds_.channel_by_last[channel][last]))
        ++channel;
    return channel;
}

template <class Coder>
AtomShape AtomFields::shape(Coder& coder, const Atom& atom) {
    const auto flag = [&](int which, bool value) {
        return code_logistic(coder, value, adaptation_, odds_.shape_by_channel[atom.channel][which],
                             odds_.shape_by_level[level_context(atom.level)][which]);
    };
    AtomShape shape;
    if (flag(0, atom.shape.elongation > 0)) shape.elongation = flag(1, atom.shape.elongation > 1) ? 2 : 1;
    shape.odd = flag(2 + shape.elongation, atom.shape.odd);
    if (flag(5, atom.shape.size > 0)) shape.size = flag(6, atom.shape.size > 1) ? 2 : 1;
    // From the lowest bit, so that level and upright windows come to share their first flags.
    for (int bit = shape.angle_step(); bit < kAngles; bit *= 2) {
        LogOdds& odds = odds_.angle[shape.elongation][bit + shape.angle];
        if (code_logistic(coder, (atom.shape.angle & bit) != 0, adaptation_, odds)) shape.angle |= bit;
    }
    return shape;
}

// Small magnitudes are unary. From 5 on, each flag doubles the range.
template <class Coder>
int AtomFields::amplitude(Coder& coder, const Atom& atom) {
    const int wanted = std::abs(atom.amplitude);
    int least = 1;
    int bits = 0;
    for (int flags = 0; least < kMaxAmplitude; ++flags) {
        bits = std::max(flags - 3, 0);
        const int which = std::min(flags, AtomOdds::kMagnitudes - 1);
        if (!code_logistic(coder, wanted >= least + (1 << bits), adaptation_,
                           odds_.magnitude_by_channel[atom.channel][which],
                           odds_.magnitude_by_level[level_context(atom.level)][which]))
            break;
        least += 1 << bits;
    }
    check_stream(least < kMaxAmplitude, "an atom's amplitude is out of range");
    const auto rest = static_cast<std::uint32_t>(Coder::kReading ? 0 : wanted - least);
    const int magnitude = least + static_cast<int>(code_bits(coder, rest, bits));
    return code_logistic(coder, atom.amplitude < 0, adaptation_, odds_.sign[atom.channel]) ? -magnitude : magnitude;
}

template int AtomFields::channel(PriceAsker&, const Dictionary&, const Atom&, int);
template AtomShape AtomFields::shape(PriceAsker&, const Atom&);
template int AtomFields::amplitude(PriceAsker&, const Atom&);

template <class Coder>
class AtomSyntax::Walk {
public:
    Walk(AtomSyntax& syntax, Coder& coder, const Dictionary& dictionary, AtomModels& models, std::vector<Atom>& atoms)
        : occupied_(syntax.occupied_),
          coder_(coder),
          dictionary_(dictionary),
          odds_(models.odds[static_cast<int>(dictionary.use())]),
          adaptation_(models.adaptation),
          fields_(models, dictionary.use()),
          atoms_(atoms),
          cover_(max_atom_cover(dictionary.width(), dictionary.height())) {}

    // The cell is known to be occupied.
    void visit(int level, int x, int y) {
        const bool holds = code_own_atoms(level, x, y);
        occupied_[level](x, y) = holds ? kOccupied | kHolds : kOccupied;
        if (level > 1) code_children(level, x, y, holds);
    }
    [[nodiscard]] std::size_t count() const { return next_; }

private:
    // Whether a writer's next atom lies in the cell, or below it.
    [[nodiscard]] bool next_within(int level, int x, int y) const {
        if (Coder::kReading || next_ == atoms_.size()) return false;
        const Atom& atom = atoms_[next_];
        return atom.level <= level && atom.x >> (level - atom.level) == x && atom.y >> (level - atom.level) == y;
    }
    // Of the four cells around that come earlier, or may: how many have the mark.
    [[nodiscard]] int marked(int level, int x, int y, std::uint8_t mark, bool diagonal) const {
        const Plane<std::uint8_t>& cells = occupied_[level];
        const auto at = [&](int dx, int dy) {
            return cells.contains(x + dx, y + dy) && (cells(x + dx, y + dy) & mark) != 0 ? 1 : 0;
        };
        return diagonal ? at(-1, -1) + at(1, -1) + at(-1, 1) : at(-1, 0) + at(0, -1);
    }
    [[nodiscard]] int cue(int which, int level, int x, int y) const { return dictionary_.cue(which, level, x, y); }

    bool code_own_atoms(int level, int x, int y) {
        const int near = std::min(marked(level, x, y, kHolds, false) + marked(level, x, y, kHolds, true), 3);
        for (int count = 0;; ++count) {
            const int so_far = std::min(count, 2);
            const bool another = (level == 1 && count == 0) ||
                                 code_logistic(coder_, next_within(level, x, y) && atoms_[next_].level == level,
                                               adaptation_, odds_.another_by_level[level_context(level)][so_far],
                                               odds_.another_by_activity[cue(0, level, x, y)][so_far],
                                               odds_.another_by_neighbours[near][so_far]);
            if (!another) return count > 0;
            code_atom(level, x, y);
        }
    }

    void code_atom(int level, int x, int y) {
        if constexpr (Coder::kReading) atoms_.emplace_back();
        Atom& atom = atoms_[next_++];
        const Atom given = atom;
        atom.x = x;
        atom.y = y;
        atom.level = level;
        last_channel_ = atom.channel = fields_.channel(coder_, dictionary_, atom, last_channel_);
        atom.shape = fields_.shape(coder_, atom);
        atom.amplitude = fields_.amplitude(coder_, atom);
        cover_ -= window_of(atom, dictionary_.width(), dictionary_.height()).extent.area();
        const bool fits =
            cover_ >= 0 && static_cast<std::int64_t>(next_) <= max_atoms(dictionary_.width(), dictionary_.height());
        if constexpr (Coder::kReading) {
            check_stream(fits, "too many atoms");
        } else {
            check_writer(fits && atom == given, "an atom does not fit the format");
        }
    }

    void code_children(int level, int x, int y, bool holds) {
        const int below = level - 1;
        int left = 0;
        for (int child = 0; child < 4; ++child)
            left += occupied_[below].contains(2 * x + child % 2, 2 * y + child / 2) ? 1 : 0;
        int found = 0;
        for (int child = 0; child < 4; ++child) {
            const int cx = 2 * x + child % 2;
            const int cy = 2 * y + child / 2;
            if (!occupied_[below].contains(cx, cy)) continue;
            --left;
            const int owed = holds || found > 0 ? 0 : 1;  // one of the rest must be occupied
            const auto share = [&](int which) {
                return std::clamp(cue(which, level, x, y) - cue(which, below, cx, cy), 0, 7);
            };
            const bool occupied =
                (owed == 1 && left == 0) ||
                code_logistic(coder_, next_within(below, cx, cy), adaptation_,
                              odds_.child_by_level[level_context(below)][holds ? 1 : 0],
                              odds_.child_by_activity[cue(0, below, cx, cy)][owed],
                              odds_.child_by_share[share(0)][owed], odds_.child_by_second_share[share(1)][owed],
                              odds_.child_by_siblings[left][owed == 1 ? 0 : 1 + std::min(found, 2)],
                              odds_.child_by_neighbours[marked(below, cx, cy, kOccupied, false)]
                                                       [marked(below, cx, cy, kOccupied, true)]);
            if (!occupied) continue;
            ++found;
            visit(below, cx, cy);
        }
    }

    std::array<Plane<std::uint8_t>, kMaxLevels>& occupied_;
    Coder& coder_;
    const Dictionary& dictionary_;
    AtomOdds& odds_;
    Adaptation adaptation_;
    AtomFields fields_;
    std::vector<Atom>& atoms_;
    std::size_t next_ = 0;
    std::int64_t cover_;
    int last_channel_ = 0;
};

template <class Coder>
void AtomSyntax::code(Coder& coder, const Dictionary& dictionary, AtomModels& models, std::vector<Atom>& atoms) {
    if constexpr (Coder::kReading) atoms.clear();
    check_writer(Coder::kReading || !atoms.empty(), "a list of atoms is empty");
    std::vector<std::pair<decltype(stream_order({})), Atom>> keyed;
    keyed.reserve(atoms.size());
    for (const Atom& atom : atoms) keyed.emplace_back(stream_order(atom), atom);
    std::ranges::sort(keyed, [](const auto& a, const auto& b) { return a.first < b.first; });
    std::ranges::transform(keyed, atoms.begin(), [](const auto& each) { return each.second; });

    for (int level = 1; level <= dictionary.top_level(); ++level)
        occupied_[level].assign(dictionary.cells(level).width(), dictionary.cells(level).height(), 0);
    Walk<Coder> walk(*this, coder, dictionary, models, atoms);
    walk.visit(dictionary.top_level(), 0, 0);
    check_writer(walk.count() == atoms.size(), "an atom lies outside its picture");
}

template void AtomSyntax::code(RangeWriter&, const Dictionary&, AtomModels&, std::vector<Atom>&);
template void AtomSyntax::code(RangeReader&, const Dictionary&, AtomModels&, std::vector<Atom>&);
template void AtomSyntax::code(BitCounter&, const Dictionary&, AtomModels&, std::vector<Atom>&);

}  // namespace segdepth
