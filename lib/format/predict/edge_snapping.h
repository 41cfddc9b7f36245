// SPDX-License-Identifier: LGPL-2.1-or-later
// Moves a prediction's edges onto the contours that run beside them (format 8.4).
// Motion and warping place an edge to within a pixel or two. Without this, the sliver between the two would cost more
// than coding both sides afresh.
#pragma once

#include <array>
#include <cstdlib>

#include "base/plane.h"
#include "format/regions/contours/partition.h"

namespace segdepth {

inline constexpr int kSnapReach = 3;

// Pixels of `region`, from `first` in steps of `inwards`, that lie between its border and the predicted edge.
struct Sliver {
    int region;
    int other;  // across the border
    Point first;
    Point inwards;
    int length;
    Sample value;  // the prediction beyond the edge
};

// The offset of the largest step across the crack before `pixel`, or 0 if that crack has it or none stands out.
inline int offset_of_edge(DepthView prediction, Point pixel, Point across) {
    constexpr int kLeastStep = 3;
    std::array<int, 2 * kSnapReach + 2> samples;
    const Point reach{across.x * (kSnapReach + 1), across.y * (kSnapReach + 1)};
    if (prediction.contains(pixel.x - reach.x, pixel.y - reach.y) &&
        prediction.contains(pixel.x + reach.x, pixel.y + reach.y)) {
        const std::ptrdiff_t stride = across.y * prediction.stride + across.x;
        const Sample* first = &prediction(pixel.x - reach.x, pixel.y - reach.y);
        for (std::size_t i = 0; i < samples.size(); ++i, first += stride) samples[i] = *first;
    } else {
        Point at = pixel - reach;
        for (std::size_t i = 0; i < samples.size(); ++i, at = at + across) samples[i] = prediction.clamped(at.x, at.y);
    }
    // Of equal steps the nearest wins, and then the earlier. The low bits hold that order.
    constexpr std::array<int, 2 * kSnapReach + 1> kOffsets{3, -3, 2, -2, 1, -1, 0};
    int largest = (kLeastStep - 1) * 8 + 2 * kSnapReach;
#pragma GCC unroll 8
    for (int i = 0; i <= 2 * kSnapReach; ++i) {
        largest = std::max(largest,
                           std::abs(samples[kSnapReach + kOffsets[i] + 1] - samples[kSnapReach + kOffsets[i]]) * 8 + i);
    }
    return kOffsets[largest & 7];
}

// Calls visit(sliver) for those of the regions that `wanted` accepts, in the format's order.
template <class Wanted, class Visit>
void for_each_sliver(const Partition& partition, DepthView prediction, Wanted wanted, Visit visit) {
    const auto examine = [&](Point pixel, Point across, int before, int after, auto holds) {
        const int offset = offset_of_edge(prediction, pixel, across);
        if (offset == 0 || !wanted(offset > 0 ? after : before)) return;
        Sliver sliver = offset > 0 ? Sliver{after, before, pixel, across, offset, 0}
                                   : Sliver{before, after, pixel - across, Point{} - across, -offset, 0};
        const Point beyond = sliver.first + Point{sliver.inwards.x * sliver.length, sliver.inwards.y * sliver.length};
        if (!holds(sliver, beyond)) return;
        sliver.value = prediction(beyond.x, beyond.y);
        visit(sliver);
    };
    const auto column_holds = [&](const Sliver& sliver, Point beyond) {
        for (; beyond != sliver.first; beyond = beyond - sliver.inwards) {
            if (partition.region_at(beyond) != sliver.region) return false;
        }
        return true;
    };
    for (int y = 0; y < partition.height(); ++y) {
        const auto runs = partition.row(y);
        for (std::size_t i = 1; i < runs.size(); ++i) {
            const Run& left = runs[i - 1];
            const Run& right = runs[i];
            if (left.region == right.region || (!wanted(left.region) && !wanted(right.region))) continue;
            examine({right.begin, y}, kSteps[kEast], left.region, right.region,
                    [&](const Sliver&, Point beyond) { return beyond.x >= left.begin && beyond.x < right.end; });
        }
        if (y == 0) continue;
        partition.for_each_overlap(y, [&](const Run& upper, const Run& lower, int begin, int end) {
            if (upper.region == lower.region || (!wanted(upper.region) && !wanted(lower.region))) return;
            for (int x = begin; x < end; ++x) examine({x, y}, kSteps[kSouth], upper.region, lower.region, column_holds);
        });
    }
}

inline void fill_sliver(const Sliver& sliver, DepthPlane& snapped) {
    Point at = sliver.first;
    for (int i = 0; i < sliver.length; ++i, at = at + sliver.inwards) snapped(at.x, at.y) = sliver.value;
}

}  // namespace segdepth
