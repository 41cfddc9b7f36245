// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/contour_router.h"

#include <algorithm>
#include <limits>

namespace segdepth {
namespace {

constexpr std::size_t kLongestPiece = 2048;  // bounds the search's memory, and the rounding in its sums
constexpr std::size_t kSeam = 24;            // moves on either side of the place where a loop closes
constexpr int kRemembered = 12;              // a route may not return to any of its last so many vertices
constexpr int kMostRetreat = 3;              // moves that a route may fall back along the old one

Point end_of(Point at, std::span<const std::uint8_t> moves) {
    for (const int move : moves) at = at + kSteps[move];
    return at;
}

// A move can close a loop only if the route has also gone the other way.
bool went_lately(const Trail& trail, int direction) {
    constexpr std::uint64_t kLowBits = 0x5555555555555555 >> (64 - 2 * kRemembered);
    const std::uint64_t differing = trail.moves ^ kLowBits * direction;
    return (~(differing | differing >> 1) & kLowBits) != 0;
}

}  // namespace

bool ContourRouter::visited(int state, int node) const {
    for (int steps = 0; steps < kRemembered && state >= 0; ++steps, state = states_[state].parent) {
        if (states_[state].node == node) return true;
    }
    return false;
}

inline Patch ContourRouter::patch_at(const Job& job, int node) {
    if (patches_.empty()) return {};
    std::optional<Patch>& known = patches_[node];
    if (!known) known = job.hints.patch_at(band_.nodes()[node].at);
    return *known;
}

void ContourRouter::expand(const Job& job, int index, int progress) {
    const State state = states_[index];
    const auto nodes = band_.nodes();
    const ContourBand::Node& node = nodes[state.node];
    const Hint hint = job.hints.at(node.at, patch_at(job, state.node));
    const MoveCosts bits = job.network.costs(state.trail, hint);
    for (int move = 0; move < 4; ++move) {
        const int next = node.next[move];
        if (next < 0 || (state.trail.length > 0 && move == reversed(state.trail.heading()))) continue;
        const int anchor = nodes[next].anchor;
        // A longer leap could enclose pixels outside the band.
        if (anchor < progress - kMostRetreat || anchor > progress + 4 * job.effort.band.radius + 4) continue;
        const float cost = state.cost + bits[move] + node.price[move];
        const int reached = std::max(anchor, progress);
        const bool ends = nodes[next].role == ContourBand::Role::sink;
        if (ends ? best_ >= 0 && cost >= states_[best_].cost
                 : cost > least_[reached] + job.effort.margin && next != reached)
            continue;
        if (anchor <= progress && went_lately(state.trail, reversed(move)) && visited(state.parent, next)) continue;

        const int added = static_cast<int>(states_.size());
        states_.emplace_back() = {state.trail.after(move, hint), cost, state.bits + bits[move], next, index,
                                  first_states_[reached]};
        if (ends) {
            best_ = added;
        } else if (reached == progress) {
            open_.push_back(added);
        } else {
            first_states_[reached] = added;
            least_[reached] = std::min(least_[reached], cost);
        }
    }
}

// Extends the best routes that have come this far. One on the old route always goes on, so the search cannot die out.
void ContourRouter::advance(const Job& job, int progress) {
    open_.clear();
    closed_.clear();
    int on_old = -1;
    for (int index = first_states_[progress]; index >= 0; index = states_[index].sibling) {
        const State& state = states_[index];
        if (state.cost <= least_[progress] + job.effort.margin) open_.push_back(index);
        if (state.node == progress && (on_old < 0 || state.cost < states_[on_old].cost)) on_old = index;
    }
    const std::uint64_t recent = (std::uint64_t{1} << 2 * job.effort.memory) - 1;
    const std::size_t beam = job.effort.beam * (progress == 0 ? 4 : 1);
    while (!open_.empty() && closed_.size() < beam) {
        const auto cheapest = std::min_element(open_.begin(), open_.end(),
                                               [&](int a, int b) { return states_[a].cost < states_[b].cost; });
        const int index = *cheapest;
        *cheapest = open_.back();
        open_.pop_back();
        const std::uint64_t key = (states_[index].trail.moves & recent) << 24 | states_[index].node;
        if (std::find(closed_.begin(), closed_.end(), key) != closed_.end()) continue;
        closed_.push_back(key);
        if (index == on_old) on_old = -1;
        expand(job, index, progress);
    }
    if (on_old >= 0) expand(job, on_old, progress);
}

int ContourRouter::search(const Job& job, const Trail& before) {
    const int length = static_cast<int>(route_.moves.size());
    states_.clear();
    patches_.assign(job.hints.prediction.empty() ? 0 : band_.nodes().size(), std::nullopt);
    first_states_.assign(length + 1, -1);
    least_.assign(length + 1, std::numeric_limits<float>::max() / 2);
    least_[0] = 0;
    best_ = -1;
    for (int node = 0; node < static_cast<int>(band_.nodes().size()); ++node) {
        if (band_.nodes()[node].role != ContourBand::Role::source) continue;
        states_.push_back({before, 0, 0, node, -1, first_states_[0]});
        first_states_[0] = static_cast<int>(states_.size()) - 1;
    }
    for (int progress = 0; progress <= length; ++progress) advance(job, progress);
    return best_;
}

// Replaces route_, in the labels too, if the search finds a better one.
void ContourRouter::improve(const Job& job, const Trail& before, bool sliding) {
    if (route_.moves.size() < 2) return;
    band_.build(job.labels, route_, job.price, job.effort.band, sliding);
    const int last = search(job, before);
    if (last < 0) return;
    found_.moves.clear();
    int first = last;
    for (; states_[first].parent >= 0; first = states_[first].parent)
        found_.moves.push_back(states_[first].trail.heading());
    std::reverse(found_.moves.begin(), found_.moves.end());
    found_.start = band_.nodes()[states_[first].node].at;
    if (found_.start == route_.start && found_.moves == route_.moves) return;

    // The search's price is wrong for a route that crosses itself, so the enclosed pixels are priced again. Only if
    // that shows a difference must the route be compared with the old one, which it has already beaten in the search.
    constexpr float kRoundingBits = 0.25F;
    float change = states_[last].bits + band_.enclose(route_, found_, states_[first].node, states_[last].node);
    if (change < states_[last].cost + kRoundingBits) change = -1;
    Trail trail = before;
    Point at = route_.start;
    for (auto move = route_.moves.begin(); move != route_.moves.end() && change >= 0; at = at + kSteps[*move++]) {
        const Hint hint = job.hints.at(at);
        change -= job.network.costs(trail, hint)[*move];
        trail = trail.after(*move, hint);
    }
    if (change >= 0) return;
    band_.relabel_enclosed(job.labels);
    std::swap(route_, found_);
}

// A closed contour has no ends to hold. So it is rerouted from its first vertex round to its last, and then once more
// across the place where those meet.
void ContourRouter::reroute_loop(const Job& job, Point start, std::span<const std::uint8_t> moves) {
    route_.start = start;
    route_.moves.assign(moves.begin(), moves.end() - 1);
    improve(job, {}, false);
    loop_ = route_.moves;
    loop_.push_back(moves.back());
    const std::size_t half = std::min(kSeam, loop_.size() / 3);
    Trail trail;
    Point at = start;
    for (const int move : std::span(loop_).first(loop_.size() - half)) {
        trail = trail.after(move, job.hints.at(at));
        at = at + kSteps[move];
    }
    std::rotate(loop_.begin(), loop_.end() - static_cast<std::ptrdiff_t>(half), loop_.end());
    route_.start = at;
    route_.moves.assign(loop_.begin(), loop_.begin() + static_cast<std::ptrdiff_t>(2 * half));
    improve(job, trail, false);
}

// Last stroke first: moving a stroke disturbs only those that end on it, which come later.
void ContourRouter::reroute(const Contours& contours, const PixelPrice& price, const ContourHints& hints,
                            const RouterEffort& effort, LabelPlane& labels) {
    const ContourHints none = hints.none();
    const ContourNetwork unhinted(none);
    const ContourNetwork hinted(hints);
    for (auto stroke = contours.strokes.rbegin(); stroke != contours.strokes.rend(); ++stroke) {
        const bool known = contours.strokes.rend() - stroke <= static_cast<std::ptrdiff_t>(contours.known);
        const Job job{price, known ? none : hints, known ? unhinted : hinted, effort, labels};
        const auto moves = contours.moves_of(*stroke);
        const Point end = end_of(stroke->start, moves);
        std::size_t stem = 0;  // the moves before the vertex where the stroke meets itself, if it does
        for (Point at = stroke->start; at != end; ++stem) at = at + kSteps[moves[stem]];

        const std::size_t pieces = (stem + kLongestPiece - 1) / kLongestPiece;
        for (std::size_t piece = 0; piece < pieces; ++piece) {
            const std::size_t first = stem * piece / pieces;
            const auto part = moves.subspan(first, stem * (piece + 1) / pieces - first);
            route_.start = end_of(stroke->start, moves.first(first));
            route_.moves.assign(part.begin(), part.end());
            improve(job, {}, pieces == 1);
        }
        if (stem < moves.size()) reroute_loop(job, end, moves.subspan(stem));
    }
}

}  // namespace segdepth
