// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/hierarchy/chain_code.h"

#include "format/entropy/check_coded.h"

namespace segdepth::methods {
namespace {

constexpr std::array<int, 3> kTurns{0, 3, 1};  // straight on, left, right

// The directions around a vertex, seen from a chain that heads this way.
unsigned relative(unsigned directions, int heading) { return (directions | directions << 4) >> heading & 15; }

}  // namespace

template <class Coder>
void ChainSyntax::code_chain(Coder& coder, const CrackMap& colour, Point start, std::span<const std::uint8_t> moves,
                             CrackMap& drawn) {
    const auto given = [&](std::size_t index) { return index < moves.size() ? moves[index] : -1; };
    const auto is_open = [&](Point at, int direction) {
        return !drawn.has(at, direction) && drawn.contains(at + kSteps[direction]);
    };
    check_coded<Coder>(is_open(start, kEast) || is_open(start, kSouth), "a chain starts where there is no room");
    int heading = is_open(start, kEast) ? kEast : kSouth;
    if (is_open(start, kEast) && is_open(start, kSouth) && southwards_.code(coder, given(0) == kSouth))
        heading = kSouth;

    // Every move draws a new crack, which bounds the loop.
    int history = 0;
    Point at = start;
    for (std::size_t index = 1;; ++index) {
        check_written<Coder>(heading == given(index - 1), "a chain turns or ends where it cannot");
        const bool meets_chain = drawn.at(at + kSteps[heading]) != 0;
        drawn.draw(at, heading);
        at = at + kSteps[heading];
        std::array<int, 3> open{};
        int count = 0;
        for (int turn = 0; turn < 3; ++turn) {
            if (is_open(at, (heading + kTurns[turn]) & 3)) open[count++] = turn;
        }
        const int junction = static_cast<int>(relative(colour.at(at), heading));
        check_written<Coder>(count > 0 || given(index) < 0, "a chain goes on where there is no room");
        if (count == 0) return;
        if ((meets_chain || junction != 0) && ends_[2 * junction + (meets_chain ? 1 : 0)].code(coder, given(index) < 0))
            return;

        auto& models = turns_[junction != 0 ? kHistories + 3 * junction + history % 3 : history];
        int choice = 0;
        while (choice + 1 < count &&
               !models[open[choice]].code(coder, given(index) == ((heading + kTurns[open[choice]]) & 3)))
            ++choice;
        heading = (heading + kTurns[open[choice]]) & 3;
        history = (3 * history + open[choice]) % kHistories;
    }
}

template <class Coder>
CrackMap ChainSyntax::code(Coder& coder, const CrackMap& colour, const Contours& chains) {
    const int width = colour.width();
    CrackMap drawn;
    drawn.reset(width, colour.height());
    int position = 0;
    bool repeated = true;  // the last chain started where the one before it did
    for (std::size_t index = 0;; ++index) {
        const bool given = index < chains.strokes.size();
        if (!more_[repeated ? 1 : 0].code(coder, given)) return drawn;
        const Stroke chain = given ? chains.strokes[index] : Stroke{};
        const int gap = gaps_[repeated ? 1 : 0].code(coder, chain.start.y * width + chain.start.x - position);
        check_coded<Coder>(gap < width * colour.height() - position, "a chain starts outside the picture");
        position += gap;
        repeated = gap == 0;
        code_chain(coder, colour, {position % width, position / width}, chains.moves_of(chain), drawn);
    }
}

template CrackMap ChainSyntax::code(RangeWriter&, const CrackMap&, const Contours&);
template CrackMap ChainSyntax::code(RangeReader&, const CrackMap&, const Contours&);

}  // namespace segdepth::methods
