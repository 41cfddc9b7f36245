// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/colour_edges.h"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "base/blur.h"

namespace segdepth {
namespace {

// Repeats the picture's edge. The features reach 4 from a vertex, and the last vertex lies 1 beyond the last pixel.
constexpr int kMargin = 5;

constexpr int kChromaWeight = 3;  // chroma differences are small, and seldom mere shading

// Eight times the binary logarithm, linear between powers of two.
std::int8_t strength_of(float energy) {
    return static_cast<std::int8_t>(std::min((std::bit_cast<std::int32_t>(energy + 4) >> 20) - 129 * 8, 127));
}

// The sums of products of gradients at the vertices of one row: x x, y y, x y, then those across its two cracks.
// They are whole numbers below 2^24, so floats hold them exactly.
void add_gradients(const std::uint8_t* upper, const std::uint8_t* lower, int width, float weight, float* __restrict xx,
                   float* __restrict yy, float* __restrict xy, float* __restrict easts, float* __restrict souths) {
    const auto add = [&](int x, int left) {
        const auto east = static_cast<float>(lower[x] - upper[x]);
        const auto south = static_cast<float>(lower[x] - lower[left]);
        const auto back = static_cast<float>(upper[x] - upper[left]);
        const float across = south + back;
        const float down = 2 * east - south + back;
        xx[x] += weight * across * across;
        yy[x] += weight * down * down;
        xy[x] += weight * across * down;
        easts[x] += 4 * weight * east * east;
        souths[x] += 4 * weight * south * south;
    };
    add(0, 0);
    for (int x = 1; x < width; ++x) add(x, x - 1);
}

void measure_gradients(const ColourPicture& colour, int y, Plane<float>& sums) {
    sums.assign(colour.luma().width(), 5, 0);
    for (int plane = 0; plane < 3; ++plane) {
        add_gradients(colour.planes[plane].row(std::max(y - 1, 0)), colour.planes[plane].row(y), sums.width(),
                      plane == 0 ? 1 : kChromaWeight, sums.row(0), sums.row(1), sums.row(2), sums.row(3), sums.row(4));
    }
}

void describe_tensor(const std::array<const float*, 3>& tensor, int width, std::int8_t* __restrict strength,
                     std::int8_t* __restrict upright, std::int8_t* __restrict diagonal) {
    const auto [xx, yy, xy] = tensor;
    for (int x = 0; x < width; ++x) {
        const float trace = xx[x] + yy[x];
        const float share = 48 / (trace + 16);
        strength[x] = strength_of(trace);
        upright[x] = static_cast<std::int8_t>((xx[x] - yy[x]) * share);
        diagonal[x] = static_cast<std::int8_t>(2 * xy[x] * share);
    }
}

}  // namespace

// A few rows at a time, so that all but the result stays in the cache.
void ColourEdges::assign(const ColourPicture& colour) {
    const int width = colour.luma().width();
    const int height = colour.luma().height();
    vertices_.resize(width + 2 * kMargin, height + 2 * kMargin);
    std::vector<RowBlur> fine(3, RowBlur(width, height, 1));
    std::vector<RowBlur> coarse(3, RowBlur(width, height, 2));
    std::array<Plane<std::int8_t>, 4> fields;  // of the last four rows, in the order of Vertex
    fields.fill(Plane<std::int8_t>(width, sizeof(Vertex)));
    Plane<float> sums;
    const auto describe = [&](std::vector<RowBlur>& blurs, int y, int first) {
        const std::array tensor{blurs[0].row(y), blurs[1].row(y), blurs[2].row(y)};
        Plane<std::int8_t>& own = fields[y % 4];
        describe_tensor(tensor, width, own.row(first), own.row(first + 1), own.row(first + 2));
        return tensor;
    };
    for (int y = 0; y < height + 3; ++y) {
        if (y < height) {
            measure_gradients(colour, y, sums);
            for (int i = 0; i < 3; ++i) fine[i].add(y, sums.row(i));
            std::transform(sums.row(3), sums.row(3) + 2 * width, fields[y % 4].data(),
                           [](float sum) { return strength_of(sum); });
        }
        if (y >= 1 && y <= height) {
            const auto tensor = describe(fine, y - 1, 2);
            for (int i = 0; i < 3; ++i) coarse[i].add(y - 1, tensor[i]);
        }
        if (y >= 3) {
            describe(coarse, y - 3, 5);
            store_row(y - 3, fields[(y - 3) % 4]);
        }
    }
    for (int i = 0; i < kMargin; ++i) {
        std::copy_n(vertices_.row(kMargin), vertices_.width(), vertices_.row(i));
        std::copy_n(vertices_.row(kMargin + height - 1), vertices_.width(), vertices_.row(kMargin + height + i));
    }
}

void ColourEdges::store_row(int y, const Plane<std::int8_t>& fields) {
    const std::ptrdiff_t width = fields.width();
    const std::int8_t* __restrict field = fields.data();
    auto* __restrict bytes = reinterpret_cast<std::int8_t*>(&vertices_(kMargin, kMargin + y));
    for (std::ptrdiff_t x = 0; x < width; ++x) {
        for (std::ptrdiff_t i = 0; i < 8; ++i) bytes[8 * x + i] = field[i * width + x];
    }
    Vertex* const row = vertices_.row(kMargin + y);
    std::fill_n(row, kMargin, row[kMargin]);
    std::fill_n(row + kMargin + width, kMargin, row[kMargin + width - 1]);
}

ColourFeatures ColourEdges::features(Point vertex, int heading, int side) const {
    const auto offset = [this](int direction) {
        return std::ptrdiff_t{kSteps[direction].y} * vertices_.width() + kSteps[direction].x;
    };
    const std::ptrdiff_t forward = offset(heading);
    const std::ptrdiff_t sideways = offset(side);
    const Vertex* const here = &vertices_(kMargin + vertex.x, kMargin + vertex.y);
    ColourFeatures features;
    std::size_t count = 0;
    const auto add = [&](int value) { features[count++] = static_cast<std::int16_t>(std::clamp(value, -127, 127)); };

    const std::int8_t level = here->scales[0].strength;
    const auto add_crack = [&](std::ptrdiff_t from, int direction, std::ptrdiff_t along) {
        add(std::max(here[from + std::min<std::ptrdiff_t>(along, 0)].crack[direction & 1] - level, -24) * 2);
    };
    for (int i = -1; i <= 1; ++i) {
        add_crack(i * sideways, heading, forward);
        add_crack(i * forward, side, sideways);
        add_crack(i * forward, side, -sideways);
    }
    add_crack(-forward, heading, forward);

    const int upright_sign = (heading & 1) != 0 ? 1 : -1;
    const Point diagonal = kSteps[heading] + kSteps[side];
    for (int scale = 0; scale < 2; ++scale) {
        const auto scale_at = [&](std::ptrdiff_t place) { return here[place * (1 + scale)].scales[scale]; };
        const int strength = scale_at(0).strength;
        add(strength - 32);
        for (const std::ptrdiff_t place : {sideways, -sideways, forward, -forward})
            add(4 * (scale_at(place).strength - strength));
        for (const std::ptrdiff_t place : {std::ptrdiff_t{0}, 2 * forward}) {
            add(upright_sign * scale_at(place).upright);
            add(diagonal.x * diagonal.y * scale_at(place).diagonal);
        }
    }
    return features;
}

}  // namespace segdepth
