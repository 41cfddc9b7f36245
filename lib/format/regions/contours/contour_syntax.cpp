// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_syntax.h"

#include <bit>

#include "format/entropy/check_coded.h"
#include "format/regions/contours/partition.h"

namespace segdepth {
namespace {

constexpr int kLargestCorrection = 1 << 20;

template <class Coder>
int code_move(Coder& coder, const ContourNetwork& network, Point at, const Trail& trail, const Hint& hint,
              ContourAdaptation& adaptation, int move) {
    const MovePrediction predicted = network.predict(trail, hint);
    const int heading = trail.heading();
    // Maps that were enlarged, or estimated in blocks, turn only at every second or fourth pixel.
    const int position = (heading & 1) * 4 + (((heading & 1) != 0 ? at.y : at.x) & 3);

    const auto decide = [&](int decision, bool value) {
        std::int32_t& by_moves = adaptation.by_moves[decision][predicted.recent];
        std::int32_t& by_position = adaptation.by_position[decision][position];
        const Probability one = logistic(predicted.logits[decision] + (by_moves + by_position));
        value = coder.bit(value, one);
        const int error = (value ? 65536 : 0) - static_cast<int>(one);
        by_moves = std::clamp(by_moves + error / 32, -kLargestCorrection, kLargestCorrection);
        by_position = std::clamp(by_position + error / 64, -kLargestCorrection, kLargestCorrection);
        return value;
    };
    if (!decide(0, move != heading)) return heading;
    return decide(1, move != predicted.back) ? reversed(predicted.back) : predicted.back;
}

}  // namespace

template <class Coder>
int ContourSyntax::code_first_move(Coder& coder, Point start, int move, const ContourHints& hints,
                                   ContourModels& models) {
    unsigned open = 0;
    for (int direction = 0; direction < 4; ++direction) {
        if (!cracks_.has(start, direction) && cracks_.contains(start + kSteps[direction])) open |= 1U << direction;
    }
    check_coded<Coder>(open != 0, "a contour starts where there is no room");
    const unsigned hinted = open & static_cast<unsigned>(std::max(hints.at(start).predicted, 0));
    if (hinted != 0 && hinted != open) {
        open = models.follows.code(coder, (hinted >> move & 1) != 0) ? hinted : open & ~hinted;
    }
    for (auto skip = code_uniform(coder, std::popcount(open & ((1U << move) - 1)), std::popcount(open)); skip > 0;
         --skip) {
        open &= open - 1;
    }
    return std::countr_zero(open);
}

template <class Coder>
void ContourSyntax::code(Coder& coder, int width, int height, const ContourHints& hints, ContourModels& models,
                         ContourAdaptation& adaptation, Contours& contours) {
    contours.draw_known(width, height, cracks_, drawn_);
    std::size_t cursor = 0;  // no stroke is left that starts at an earlier drawn vertex
    int last_island = 0;
    const ContourNetwork network(hints);

    for (std::size_t index = contours.known;; ++index) {
        const bool given = !Coder::kReading && index < contours.strokes.size();
        Stroke stroke = given ? contours.strokes[index] : Stroke{{}, false, static_cast<int>(contours.moves.size()), 0};
        const auto given_move = [&](int i) { return i < stroke.length ? contours.moves[stroke.first + i] : 0; };
        const std::size_t ahead = drawn_.size() - cursor;
        int move = kEast;

        const int room = (ahead >= 48 ? 1 : 0) + (ahead >= 192 ? 1 : 0) + (ahead >= 768 ? 1 : 0);
        if (models.attached[room].code(coder, given && !stroke.island)) {
            int gap = 0;
            while (given && cursor + gap < drawn_.size() && drawn_[cursor + gap] != stroke.start) ++gap;
            cursor += models.gap.code(coder, gap);
            check_coded<Coder>(cursor < drawn_.size(), "a contour starts beyond the others");
            stroke.start = drawn_[cursor];
            move = code_first_move(coder, stroke.start, given_move(0), hints, models);
        } else if (models.island[last_island > 0 ? 1 : 0].code(coder, given)) {
            const int gap = given ? stroke.start.y * width + stroke.start.x - last_island - 1 : 0;
            last_island += 1 + models.island_gap.code(coder, gap, std::bit_width(0U + width) - 2);
            stroke.start = {last_island % width, last_island / width};
            stroke.island = true;
            check_coded<Coder>(stroke.start.y < height && cracks_.at(stroke.start) == 0, "an island has no room");
            cursor = drawn_.size();
            drawn_.push_back(stroke.start);
        } else {
            return;
        }
        check_coded<Coder>(static_cast<int>(index) + 1 < max_regions(width, height), "too many regions");

        // Every move but the last reaches a new vertex, which bounds the loop.
        Trail trail = Trail().after(move, hints.at(stroke.start));
        int length = 0;
        for (Point at = stroke.start;;) {
            check_written<Coder>(length < stroke.length && move == given_move(length),
                                 "a stroke makes a move that has no code");
            const Point next = at + kSteps[move];
            const bool ends = cracks_.at(next) != 0;
            cracks_.draw(at, move);
            if constexpr (Coder::kReading) contours.moves.push_back(static_cast<std::uint8_t>(move));
            ++length;
            if (ends) break;
            at = next;
            drawn_.push_back(at);
            const Hint hint = hints.at(at);
            move = code_move(coder, network, at, trail, hint, adaptation, given_move(length));
            trail = trail.after(move, hint);
        }
        check_written<Coder>(length == stroke.length, "a stroke goes on past a drawn vertex");
        stroke.length = length;
        if constexpr (Coder::kReading) contours.strokes.push_back(stroke);
    }
}

template void ContourSyntax::code(RangeWriter&, int, int, const ContourHints&, ContourModels&, ContourAdaptation&,
                                  Contours&);
template void ContourSyntax::code(RangeReader&, int, int, const ContourHints&, ContourModels&, ContourAdaptation&,
                                  Contours&);
template void ContourSyntax::code(BitCounter&, int, int, const ContourHints&, ContourModels&, ContourAdaptation&,
                                  Contours&);

}  // namespace segdepth
