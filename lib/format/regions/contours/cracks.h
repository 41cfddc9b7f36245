// SPDX-License-Identifier: LGPL-2.1-or-later
// Contours run along cracks, the unit edges between pixels (format 4.1).
// Vertex (x, y) is the top left corner of pixel (x, y).
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/plane.h"

namespace segdepth {

struct Point {
    int x = 0;
    int y = 0;

    Point operator+(Point other) const { return {x + other.x, y + other.y}; }
    Point operator-(Point other) const { return {x - other.x, y - other.y}; }
    bool operator==(const Point&) const = default;
};

// Directions count clockwise, so that adding one turns right.
enum Direction : std::uint8_t { kEast, kSouth, kWest, kNorth };
inline constexpr std::array<Point, 4> kSteps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
inline constexpr std::array<Point, 4> kPixelsAround{{{0, -1}, {0, 0}, {-1, 0}, {-1, -1}}};

inline int reversed(int direction) { return direction ^ 2; }
inline Point pixel_on_left(Point vertex, int direction) { return vertex + kPixelsAround[direction]; }
inline Point pixel_on_right(Point vertex, int direction) { return vertex + kPixelsAround[(direction + 1) & 3]; }

// For each vertex, one bit for each direction in which a crack leaves it.
class CrackMap {
public:
    // Leaves only the picture's border.
    void reset(int width, int height) {
        vertices_.assign(width + 1, height + 1, 0);
        const auto both = [](int one, int other) { return static_cast<std::uint8_t>(1 << one | 1 << other); };
        for (const int y : {0, height}) std::fill_n(vertices_.row(y), width, both(kEast, kWest));
        std::uint8_t* side = vertices_.data();
        for (int y = 0; y < height; ++y, side += width + 1) side[0] = side[width] = both(kSouth, kNorth);
        vertices_(0, 0) = both(kEast, kSouth);
        vertices_(width, 0) = both(kWest, kSouth);
        vertices_(0, height) = both(kEast, kNorth);
        vertices_(width, height) = both(kWest, kNorth);
    }
    void draw(Point from, int direction) {
        const Point to = from + kSteps[direction];
        vertices_(from.x, from.y) |= 1 << direction;
        vertices_(to.x, to.y) |= 1 << reversed(direction);
    }

    [[nodiscard]] int width() const { return vertices_.width() - 1; }
    [[nodiscard]] int height() const { return vertices_.height() - 1; }
    [[nodiscard]] bool contains(Point vertex) const { return vertices_.contains(vertex.x, vertex.y); }
    [[nodiscard]] unsigned at(Point vertex) const { return vertices_(vertex.x, vertex.y); }
    [[nodiscard]] bool has(Point vertex, int direction) const { return (at(vertex) >> direction & 1) != 0; }
    [[nodiscard]] const std::uint8_t* row(int y) const { return vertices_.row(y); }

private:
    Plane<std::uint8_t> vertices_;
};

// A stroke starts on a contour already drawn, or is an island, and ends on the first drawn vertex that it meets.
struct Stroke {
    Point start;
    bool island = false;
    int first = 0;  // into Contours::moves
    int length = 0;
};

struct Contours {
    std::vector<Stroke> strokes;
    std::vector<std::uint8_t> moves;
    std::size_t known = 0;  // the first strokes, which a guided layer takes from its base picture

    [[nodiscard]] std::span<const std::uint8_t> moves_of(const Stroke& stroke) const {
        return std::span(moves).subspan(stroke.first, stroke.length);
    }
    void clear() {
        strokes.clear();
        moves.clear();
        known = 0;
    }
    // Draws the border and the known strokes, and lists their vertices: the first places where strokes can start.
    void draw_known(int width, int height, CrackMap& cracks, std::vector<Point>& vertices) const {
        cracks.reset(width, height);
        vertices.resize(2 * (static_cast<std::size_t>(width) + height));
        Point* border = vertices.data();
        for (int x = 0; x < width; ++x) *border++ = {x, 0};
        for (int y = 0; y < height; ++y) *border++ = {width, y};
        for (int x = width; x > 0; --x) *border++ = {x, height};
        for (int y = height; y > 0; --y) *border++ = {0, y};
        for (const Stroke& stroke : std::span(strokes).first(known)) {
            Point at = stroke.start;
            if (stroke.island) vertices.push_back(at);
            for (const int move : moves_of(stroke)) {
                cracks.draw(at, move);
                vertices.push_back(at = at + kSteps[move]);
            }
            vertices.pop_back();
        }
    }
};

}  // namespace segdepth
