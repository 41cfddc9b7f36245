// SPDX-License-Identifier: LGPL-2.1-or-later
// The pixels beside a stretch of contour, as a graph on which any nearby route can be priced move by move.
//
// A route's error is a sum over the pixels on its left. By Green's theorem that is a sum over its moves, of running
// sums along the rows. Measured against the shortest way back to the old route, it compares routes of unequal length.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "format/regions/contours/partition.h"

namespace segdepth {

// The error, in bits, if a pixel belonged to a region. `inside` is a pixel of that region near by.
class PixelPrice {
public:
    virtual ~PixelPrice() = default;
    [[nodiscard]] virtual float operator()(Point pixel, Label region, Point inside) const = 0;
};

struct Route {
    Point start;
    std::vector<std::uint8_t> moves;
};

struct BandWidth {
    int radius;   // how far a contour may move
    float climb;  // the band stops where the pixels on the way cost more bits than this; at its first pixels, thrice it
};

class ContourBand {
public:
    enum class Role : std::uint8_t { passage, source, sink };
    struct Node {
        Point at;
        int anchor;  // the nearest vertex of the old route, whose own vertices are the first nodes
        int parent;  // the way back to it, or -1
        float potential;
        Role role;
        std::array<int, 4> next;  // by direction, or -1
        std::array<float, 4> price;
    };

    // With `sliding`, the route may start and end anywhere near by on the contours that it joins.
    void build(const LabelPlane& labels, const Route& old, const PixelPrice& price, BandWidth width, bool sliding);
    [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

    // Finds the pixels between the old route and a new one from node `source` to node `sink`, and gives their price.
    float enclose(const Route& old, const Route& route, int source, int sink);
    void relabel_enclosed(LabelPlane& labels) const;

private:
    struct Pixel {
        Point at;
        Point across;  // a pixel on the other side of the route
        Label other;   // its region
        float price;   // of joining it
        float climb;   // the prices from the route up to here
        float sum;     // of the signed prices in its row, up to and including it
        std::uint8_t distance;
        bool left;
        bool crossed;  // by the loop of old and new route, on its left side
    };

    [[nodiscard]] int pixel_index(Point at) const;
    [[nodiscard]] int node_index(Point at) const;
    [[nodiscard]] float move_price(Point from, int direction) const;
    void claim_pixels(const LabelPlane& labels, const Route& old, const PixelPrice& price, BandWidth width);
    void add_node(Point at, int anchor, int parent, float potential, Role role);
    void slide(const LabelPlane& labels, int end, int radius);
    void link(int index);
    void align_anchors(int length);
    void cross(Point from, int direction);
    template <class Visit>
    void for_each_row_run(Visit visit);

    // The planes are not cleared for each band. Its indices count from first_index_, above those of all earlier ones.
    int first_index_ = 1;
    Plane<int> pixel_indices_;  // with a margin of one
    Plane<int> node_indices_;
    std::vector<Pixel> pixels_;
    std::vector<Node> nodes_;
    std::vector<int> row_starts_;
    std::vector<int> enclosed_;
};

}  // namespace segdepth
