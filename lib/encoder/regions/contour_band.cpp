// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/contour_band.h"

namespace segdepth {

// Both are negative where there is none.
inline int ContourBand::pixel_index(Point at) const { return pixel_indices_(at.x + 1, at.y + 1) - first_index_; }
inline int ContourBand::node_index(Point at) const { return node_indices_(at.x, at.y) - first_index_; }

inline float ContourBand::move_price(Point from, int direction) const {
    if (direction == kEast || direction == kWest) return 0;
    const int west = pixel_index({from.x - 1, direction == kSouth ? from.y : from.y - 1});
    const float sum = west < 0 ? 0 : pixels_[west].sum;
    return direction == kSouth ? -sum : sum;
}

// Calls visit(index, first) for each pixel, from left to right within each unbroken row of them.
template <class Visit>
void ContourBand::for_each_row_run(Visit visit) {
    for (const int start : row_starts_) {
        for (int index = start; index >= 0; index = pixel_index(pixels_[index].at + kSteps[kEast]))
            visit(index, index == start);
    }
}

// Spreads from the route through the regions on either side, so that it never crosses another contour.
void ContourBand::claim_pixels(const LabelPlane& labels, const Route& old, const PixelPrice& price, BandWidth width) {
    pixels_.clear();
    const auto claim = [&](Point at, Point across, bool left, int distance, float climb) {
        const Label other = labels(across.x, across.y);
        const float own = price(at, other, across) - price(at, labels(at.x, at.y), at);
        pixel_indices_(at.x + 1, at.y + 1) = first_index_ + static_cast<int>(pixels_.size());
        pixels_.emplace_back() = {at,   across, other, own, climb + own, 0, static_cast<std::uint8_t>(distance),
                                  left, false};
    };
    Point at = old.start;
    for (const int move : old.moves) {
        const Point left = pixel_on_left(at, move);
        const Point right = pixel_on_right(at, move);
        if (pixel_index(left) < 0) claim(left, right, true, 1, 0);
        if (pixel_index(right) < 0) claim(right, left, false, 1, 0);
        at = at + kSteps[move];
    }
    for (std::size_t i = 0; i < pixels_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
        const Pixel pixel = pixels_[i];
        if (pixel.distance > width.radius || pixel.climb > (pixel.distance > 1 ? width.climb : 3 * width.climb))
            continue;
        for (const Point step : kSteps) {
            const Point next = pixel.at + step;
            if (pixel_index(next) < 0 && labels.contains(next.x, next.y) &&
                labels(next.x, next.y) == labels(pixel.at.x, pixel.at.y)) {
                claim(next, pixel.across, pixel.left, pixel.distance + 1, pixel.climb);
            }
        }
    }

    row_starts_.clear();
    for (int i = 0; i < static_cast<int>(pixels_.size()); ++i) {
        if (pixel_index(pixels_[i].at + kSteps[kWest]) < 0) row_starts_.push_back(i);
    }
    float sum = 0;
    for_each_row_run([&](int index, bool first) {
        Pixel& pixel = pixels_[index];
        pixel.sum = sum = (first ? 0 : sum) + (pixel.left ? -pixel.price : pixel.price);
    });
}

inline void ContourBand::add_node(Point at, int anchor, int parent, float potential, Role role) {
    node_indices_(at.x, at.y) = first_index_ + static_cast<int>(nodes_.size());
    nodes_.emplace_back() = {at, anchor, parent, potential, role, {-1, -1, -1, -1}, {}};
}

// Adds the vertices of other contours near node `end`, in its role.
void ContourBand::slide(const LabelPlane& labels, int end, int radius) {
    const auto label = [&](Point pixel) { return labels.contains(pixel.x, pixel.y) ? labels(pixel.x, pixel.y) : -1; };
    const int first = static_cast<int>(nodes_.size());
    const auto spread = [&](int index) {
        const Node node = nodes_[index];
        for (int direction = 0; direction < 4; ++direction) {
            const Point left = pixel_on_left(node.at, direction);
            const Point right = pixel_on_right(node.at, direction);
            const Point next = node.at + kSteps[direction];
            if (label(left) == label(right) || (pixel_index(left) < 0 && pixel_index(right) < 0) ||
                node_index(next) >= 0)
                continue;
            add_node(next, node.anchor, index, node.potential + move_price(node.at, direction), node.role);
        }
    };
    spread(end);
    for (int index = first; index < static_cast<int>(nodes_.size()) && index < first + 2 * radius; ++index)
        spread(index);
}

// Joins a node to its neighbours, and adds those that lie wholly inside the band.
void ContourBand::link(int index) {
    const Point at = nodes_[index].at;
    std::array<int, 4> around{};
    for (int i = 0; i < 4; ++i) around[i] = pixel_index(at + kPixelsAround[i]);
    for (int direction = 0; direction < 4; ++direction) {
        if (around[direction] < 0 || around[(direction + 1) & 3] < 0) continue;
        const Point next = at + kSteps[direction];
        const float own = direction == kSouth   ? -pixels_[around[2]].sum
                          : direction == kNorth ? pixels_[around[3]].sum
                                                : 0;
        const float reached = nodes_[index].potential + own;
        int other = node_index(next);
        if (other < 0) {
            if (pixel_index(pixel_on_left(next, direction)) < 0 || pixel_index(pixel_on_right(next, direction)) < 0)
                continue;
            other = static_cast<int>(nodes_.size());
            add_node(next, nodes_[index].anchor, index, reached, Role::passage);
        }
        if (nodes_[other].role == Role::source) continue;
        nodes_[index].next[direction] = other;
        nodes_[index].price[direction] = reached - nodes_[other].potential;
    }
}

void ContourBand::build(const LabelPlane& labels, const Route& old, const PixelPrice& price, BandWidth width,
                        bool sliding) {
    constexpr int kLastFirstIndex = 1 << 30;
    first_index_ += static_cast<int>(std::max(pixels_.size(), nodes_.size()));
    if (node_indices_.width() != labels.width() + 1 || node_indices_.height() != labels.height() + 1 ||
        first_index_ > kLastFirstIndex) {
        first_index_ = 1;
        pixel_indices_.assign(labels.width() + 2, labels.height() + 2, 0);
        node_indices_.assign(labels.width() + 1, labels.height() + 1, 0);
    }
    claim_pixels(labels, old, price, width);

    const int length = static_cast<int>(old.moves.size());
    nodes_.clear();
    add_node(old.start, 0, -1, 0, Role::source);
    for (int i = 0; i < length; ++i) {
        const Node& last = nodes_.back();
        add_node(last.at + kSteps[old.moves[i]], i + 1, -1, last.potential + move_price(last.at, old.moves[i]),
                 i + 1 < length ? Role::passage : Role::sink);
    }
    if (sliding) {
        slide(labels, 0, width.radius);
        slide(labels, length, width.radius);
    }
    for (int index = 0; index < static_cast<int>(nodes_.size()); ++index) {
        if (nodes_[index].role != Role::sink) link(index);
    }
    align_anchors(length);
}

// Beside a diagonal many vertices of the old route are equally near. The one straight across is the fair measure of
// how far a route has come.
void ContourBand::align_anchors(int length) {
    constexpr int kSpan = 6;
    for (Node& node : std::span(nodes_).subspan(length + 1)) {
        if (node.role != Role::passage) continue;
        const int before = std::max(node.anchor - kSpan, 0);
        const int after = std::min(node.anchor + kSpan, length);
        const Point along = nodes_[after].at - nodes_[before].at;
        const Point offset = node.at - nodes_[node.anchor].at;
        const auto ahead =
            static_cast<float>((offset.x * along.x + offset.y * along.y) * (std::abs(along.x) + std::abs(along.y))) /
            static_cast<float>(along.x * along.x + along.y * along.y);
        node.anchor = std::clamp(node.anchor + static_cast<int>(ahead + 64.5F) - 64, 0, length);
    }
}

void ContourBand::cross(Point from, int direction) {
    if (direction == kEast || direction == kWest) return;
    const int east = pixel_index({from.x, direction == kSouth ? from.y : from.y - 1});
    if (east >= 0) pixels_[east].crossed = !pixels_[east].crossed;
}

float ContourBand::enclose(const Route& old, const Route& route, int source, int sink) {
    for (const Route* side : {&old, &route}) {
        Point at = side->start;
        for (const int move : side->moves) {
            cross(at, move);
            at = at + kSteps[move];
        }
    }
    for (int index : {source, sink}) {
        for (; nodes_[index].parent >= 0; index = nodes_[index].parent) {
            const Point step = nodes_[nodes_[index].parent].at - nodes_[index].at;
            if (step.y != 0) cross(nodes_[index].at, step.y > 0 ? kSouth : kNorth);
        }
    }
    enclosed_.clear();
    float total = 0;
    bool inside = false;
    for_each_row_run([&](int index, bool first) {
        inside = (!first && inside) != pixels_[index].crossed;
        if (!inside) return;
        enclosed_.push_back(index);
        total += pixels_[index].price;
    });
    return total;
}

void ContourBand::relabel_enclosed(LabelPlane& labels) const {
    for (const int index : enclosed_) labels(pixels_[index].at.x, pixels_[index].at.y) = pixels_[index].other;
}

}  // namespace segdepth
