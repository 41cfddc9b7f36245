// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/quadtree/pyramid.h"

#include <array>
#include <bit>
#include <cstdlib>
#include <tuple>
#include <utility>

#include "format/entropy/check_coded.h"
#include "format/entropy/models.h"

namespace segdepth::methods {
namespace {

int median(int a, int b, int c) { return std::clamp(c, std::min(a, b), std::max(a, b)); }

// Codes the cells of one level. Those not yet coded hold their parent's value, which serves as their estimate.
template <class Coder>
class LevelCoder {
public:
    LevelCoder(Coder& coder, int max_value) : coder_(coder), max_value_(max_value) {}

    void code_top(Pyramid::Level& level) {
        int previous = max_value_ / 2;
        for (std::size_t i = 0; i < level.values.area(); ++i) {
            previous = level.values[i] = checked(previous + top_.code_signed(coder_, level.values[i] - previous));
        }
    }

    void code_below(const Pyramid::Level& parents, Pyramid::Level& level) {
        known_.resize(level.values.width(), level.values.height());
        for (int y = 0; y < known_.height(); ++y) {
            for (int x = 0; x < known_.width(); ++x) known_(x, y) = parents.values(x / 2, y / 2);
        }
        for (int y = 0; y < known_.height(); y += 2) {
            for (int x = 0; x < known_.width(); x += 2) {
                if (parents.split(x / 2, y / 2) != 0) code_children(level, x, y);
            }
        }
        std::swap(level.values, known_);
    }

private:
    [[nodiscard]] int checked(int value) const {
        check_coded<Coder>(value >= 0 && value <= max_value_, "a block's value is out of range");
        return value;
    }
    [[nodiscard]] int at(int x, int y) const { return known_.view().clamped(x, y); }

    int code_error(int kind, int splits, int activity, int error) {
        const int scale = std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(activity))), kScales - 1);
        return errors_[kind][splits][scale].code_signed(coder_, error);
    }

    void code_children(const Pyramid::Level& level, int x, int y) {
        const int parent = known_(x, y);
        if (known_.contains(x + 1, y + 1)) {
            const int left = at(x - 1, y);
            const int above = at(x, y - 1);
            const int predicted = 2 * (median(left, above, left + above - at(x - 1, y - 1)) - parent);
            const int splits = level.split(x, y) + level.split(x + 1, y + 1);
            const int error = level.values(x, y) - level.values(x + 1, y + 1) - predicted;
            const int difference =
                predicted + code_error(0, splits, std::abs(left - above) + std::abs(predicted) / 4, error);
            known_(x, y) = checked(parent + ((difference + 1) >> 1));
            known_(x + 1, y + 1) = checked(known_(x, y) - difference);
        }
        check_written<Coder>(known_(x, y) == level.values(x, y),
                             "a split block does not hold the mean of its diagonal");
        code_corner(level, x + 1, y, at(x + 1, y - 1), at(x + 2, y));
        code_corner(level, x, y + 1, at(x - 1, y + 1), at(x, y + 2));
    }

    // A cell of the second diagonal, between the first diagonal and its two outer neighbours.
    void code_corner(const Pyramid::Level& level, int x, int y, int coded, int estimated) {
        if (!known_.contains(x, y)) return;
        const int first = at(x & ~1, y & ~1);
        const int last = at(x | 1, y | 1);
        const int predicted = median(coded, estimated, (first + last) / 2);
        const int splits = level.split(x, y) != 0 ? 1 : 0;
        const int activity = std::abs(coded - predicted) + std::abs(coded - estimated) / 4;
        const int centre = splits != 0 ? predicted : coded;
        known_(x, y) = checked(centre + code_error(1, splits, activity, level.values(x, y) - centre));
    }

    static constexpr int kScales = 12;
    Coder& coder_;
    int max_value_;
    Plane<int> known_;
    NumberModel top_;
    std::array<std::array<std::array<NumberModel, kScales>, 3>, 2> errors_;
};

// The value of the closest larger block that touches this corner of a split cell; of two that are equally close, the
// one more like the cell. Where no larger block does, the median of the three cells around the corner stands in.
int touching_value(const Pyramid::Level& cells, int x, int y, int corner) {
    const int across = (corner & 1) != 0 ? 1 : -1;
    const int down = (corner & 2) != 0 ? 1 : -1;
    const View<const int> values = cells.values.view();
    std::tuple best{
        3, 0, median(values.clamped(x + across, y), values.clamped(x, y + down), values.clamped(x + across, y + down))};
    for (const auto& [u, v] : {std::pair{across, 0}, std::pair{0, down}, std::pair{across, down}}) {
        if (!values.contains(x + u, y + v) || cells.split(x + u, y + v) != 0) continue;
        best = std::min(best, {u * u + v * v, std::abs(values(x + u, y + v) - values(x, y)), values(x + u, y + v)});
    }
    return std::get<2>(best);
}

// Copying alone would lose quality as the threshold falls, since fewer larger blocks are left. So the corners then
// move until they have the cell's own mean, each in proportion to its room within the values around.
std::array<int, 4> predict_corners(const Pyramid::Level& cells, int x, int y) {
    const int mean = cells.values(x, y);
    std::array<int, 4> corners{};
    int miss = 0;
    for (int corner = 0; corner < 4; ++corner) {
        corners[corner] = touching_value(cells, x, y, corner);
        miss += corners[corner] - mean;
    }
    int least = mean;
    int most = mean;
    for (int i = 0; i < 9; ++i) {
        const int value = cells.values.view().clamped(x + i % 3 - 1, y + i / 3 - 1);
        least = std::min(least, value);
        most = std::max(most, value);
    }
    std::int64_t room = 0;
    const int limit = miss > 0 ? least : most;
    for (const int value : corners) room += value - limit;
    if (room == 0) return corners;
    for (int& value : corners) value -= static_cast<int>(std::int64_t{miss} * (value - limit) / room);
    return corners;
}

}  // namespace

Pyramid::Pyramid(int width, int height, int smallest, int largest) : smallest(smallest) {
    for (int size = smallest; size <= largest; ++size) {
        const int across = ((width - 1) >> size) + 1;
        const int down = ((height - 1) >> size) + 1;
        levels.push_back({Plane<std::uint8_t>(across, down), Plane<int>(across, down)});
    }
}

template <class Coder>
void code_splits(Coder& coder, Pyramid& pyramid) {
    std::array<std::array<BitModel, 64>, 3> models;
    for (int level = pyramid.top(); level > 0; --level) {
        Plane<std::uint8_t>& split = pyramid.levels[level].split;
        const auto at = [&](int x, int y) { return split.contains(x, y) ? split(x, y) : 0; };
        for (int y = 0; y < split.height(); ++y) {
            for (int x = 0; x < split.width(); ++x) {
                if (!pyramid.is_node(level, x, y)) {
                    split(x, y) = 0;
                    continue;
                }
                const int context = at(x - 1, y) | at(x, y - 1) << 1 | at(x - 1, y - 1) << 2 | at(x + 1, y - 1) << 3 |
                                    (x & 1) << 4 | (y & 1) << 5;
                split(x, y) = models[std::min(level - 1, 2)][context].code(coder, split(x, y) != 0) ? 1 : 0;
            }
        }
    }
}

template <class Coder>
void code_values(Coder& coder, int max_value, Pyramid& pyramid) {
    LevelCoder<Coder> cells(coder, max_value);
    cells.code_top(pyramid.levels.back());
    for (int level = pyramid.top() - 1; level > 0; --level)
        cells.code_below(pyramid.levels[level + 1], pyramid.levels[level]);
}

template void code_splits(RangeWriter&, Pyramid&);
template void code_splits(RangeReader&, Pyramid&);
template void code_values(RangeWriter&, int, Pyramid&);
template void code_values(RangeReader&, int, Pyramid&);

void predict_smallest_blocks(Pyramid& pyramid) {
    const Pyramid::Level& cells = pyramid.levels[1];
    Plane<int>& smallest = pyramid.levels[0].values;
    for (int y = 0; y < cells.split.height(); ++y) {
        for (int x = 0; x < cells.split.width(); ++x) {
            if (cells.split(x, y) == 0) continue;
            const std::array<int, 4> corners = predict_corners(cells, x, y);
            for (int corner = 0; corner < 4; ++corner) {
                const int u = 2 * x + (corner & 1);
                const int v = 2 * y + (corner >> 1);
                if (smallest.contains(u, v)) smallest(u, v) = corners[corner];
            }
        }
    }
}

}  // namespace segdepth::methods
