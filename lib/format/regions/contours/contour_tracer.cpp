// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_tracer.h"

#include <bit>

namespace segdepth {

void ContourTracer::extend(const Partition& partition, Contours& contours) {
    contours.known = contours.strokes.size();
    partition.draw(wanted_);
    contours.draw_known(partition.width(), partition.height(), drawn_, queue_);
    std::size_t cursor = 0;
    const auto trace_attached = [&] {
        for (; cursor < queue_.size(); ++cursor) {
            const Point at = queue_[cursor];
            while (const unsigned left = wanted_.at(at) & ~drawn_.at(at))
                follow(at, std::countr_zero(left), false, contours);
        }
    };
    trace_attached();
    // An island's first vertex in raster order begins a run, and has cracks to the east and the south.
    for (int y = 1; y < partition.height(); ++y) {
        for (const Run& run : partition.row(y)) {
            const Point at{run.begin, y};
            if (drawn_.at(at) != 0) continue;
            queue_.push_back(at);
            follow(at, kEast, true, contours);
            trace_attached();
        }
    }
}

void ContourTracer::follow(Point start, int move, bool island, Contours& contours) {
    Stroke stroke{start, island, static_cast<int>(contours.moves.size()), 0};
    for (Point at = start;;) {
        const Point next = at + kSteps[move];
        const bool ends = drawn_.at(next) != 0;
        drawn_.draw(at, move);
        contours.moves.push_back(static_cast<std::uint8_t>(move));
        ++stroke.length;
        if (ends) break;
        at = next;
        queue_.push_back(at);
        const unsigned branches = wanted_.at(at) & ~drawn_.at(at);
        move = std::has_single_bit(branches) ? std::countr_zero(branches)
                                             : straightest_branch(at, branches, contours.moves_of(stroke));
    }
    contours.strokes.push_back(stroke);
}

int ContourTracer::straightest_branch(Point at, unsigned branches, std::span<const std::uint8_t> moves) const {
    constexpr std::size_t kReach = 10;
    Point behind;
    for (const int move : moves.last(std::min(moves.size(), kReach))) behind = behind + kSteps[move];
    int best = 0;
    float best_alignment = -1e9F;
    for (; branches != 0; branches &= branches - 1) {
        const int branch = std::countr_zero(branches);
        Point end = at + kSteps[branch];
        for (int move = branch, steps = 1; steps < static_cast<int>(kReach); ++steps) {
            const unsigned onward = wanted_.at(end) & ~(1U << reversed(move));
            if (!std::has_single_bit(onward)) break;
            move = std::countr_zero(onward);
            end = end + kSteps[move];
        }
        const Point ahead = end - at;
        const int dot = ahead.x * behind.x + ahead.y * behind.y;
        const float alignment =
            static_cast<float>(dot * std::abs(dot)) / static_cast<float>(ahead.x * ahead.x + ahead.y * ahead.y + 1);
        if (alignment > best_alignment) {
            best_alignment = alignment;
            best = branch;
        }
    }
    return best;
}

}  // namespace segdepth
