#include "methods/quadtree/pyramid.h"

#include <array>
#include <bit>
#include <cstdlib>
#include <tuple>

#include "entropy/models.h"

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
        check_stream(value >= 0 && value <= max_value_, "a block's value is out of range");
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

// Among the larger blocks within two cells, the closest; among equally close ones, the one most like the parent.
int closest_larger_value(const Pyramid::Level& parents, const Plane<int>& cells, int x, int y) {
    const int parent = parents.values(x / 2, y / 2);
    std::tuple best{9, 0, parent};
    for (int v = y - 2; v <= y + 2; ++v) {
        for (int u = x - 2; u <= x + 2; ++u) {
            if (!cells.contains(u, v) || parents.split(u / 2, v / 2) != 0) continue;
            const int value = parents.values(u / 2, v / 2);
            best = std::min(best, {(u - x) * (u - x) + (v - y) * (v - y), std::abs(value - parent), value});
        }
    }
    return std::get<2>(best);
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
    const Pyramid::Level& parents = pyramid.levels[1];
    Plane<int>& cells = pyramid.levels[0].values;
    for (int y = 0; y < cells.height(); ++y) {
        for (int x = 0; x < cells.width(); ++x) {
            cells(x, y) =
                pyramid.is_node(0, x, y) ? closest_larger_value(parents, cells, x, y) : parents.values(x / 2, y / 2);
        }
    }
}

}  // namespace segdepth::methods
