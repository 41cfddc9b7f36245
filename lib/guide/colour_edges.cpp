#include "guide/colour_edges.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/blur.h"

namespace segdepth {
namespace {

constexpr std::array<int, 3> kPlaneWeights{1, 3, 3};  // chroma differences are small, and seldom mere shading

// Eight times the binary logarithm, linear between powers of two.
std::int8_t strength_of(float energy) { return static_cast<std::int8_t>(std::min((std::bit_cast<std::int32_t>(energy + 4) >> 20) - 129 * 8, 127)); }

}  // namespace

void ColourEdges::assign(const ColourPicture& colour) {
    const int width = colour.luma().width();
    const int height = colour.luma().height();
    vertices_.resize(width, height);
    std::array<Plane<float>, 3> tensor;  // x x, y y, x y
    for (Plane<float>& plane : tensor) plane.resize(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            std::array<int, 5> sums{};
            for (int plane = 0; plane < 3; ++plane) {
                const std::uint8_t* upper = colour.planes[plane].row(std::max(y - 1, 0));
                const std::uint8_t* lower = colour.planes[plane].row(y);
                const int left = std::max(x - 1, 0);
                const int east = lower[x] - upper[x];
                const int south = lower[x] - lower[left];
                const int across = south + upper[x] - upper[left];
                const int down = east + lower[left] - upper[left];
                const std::array<int, 5> products{across * across, down * down, across * down, 4 * east * east, 4 * south * south};
                for (int i = 0; i < 5; ++i) sums[i] += kPlaneWeights[plane] * products[i];
            }
            for (int i = 0; i < 3; ++i) tensor[i](x, y) = static_cast<float>(sums[i]);
            vertices_(x, y).crack = {strength_of(static_cast<float>(sums[3])), strength_of(static_cast<float>(sums[4]))};
        }
    }

    Plane<float> scratch;
    for (int scale = 0; scale < 2; ++scale) {
        for (Plane<float>& plane : tensor) blur(plane, 1 + scale, scratch);
        for (std::size_t i = 0; i < vertices_.area(); ++i) {
            const float trace = tensor[0][i] + tensor[1][i];
            const float share = 48 / (trace + 16);
            vertices_[i].scales[scale] = {strength_of(trace), static_cast<std::int8_t>((tensor[0][i] - tensor[1][i]) * share),
                                          static_cast<std::int8_t>(2 * tensor[2][i] * share)};
        }
    }
}

ColourFeatures ColourEdges::features(Point vertex, int heading, int side) const {
    const Point forward = kSteps[heading];
    const Point sideways = kSteps[side];
    const auto place = [&](int ahead, int aside) {
        return vertex + Point{ahead * forward.x + aside * sideways.x, ahead * forward.y + aside * sideways.y};
    };
    ColourFeatures features{};
    std::size_t count = 0;
    const auto add = [&](int value) { features[count++] = static_cast<std::int8_t>(std::clamp(value, -127, 127)); };

    const int level = at(vertex).scales[0].strength;
    const auto add_crack = [&](int ahead, int aside, int direction) {
        const Point from = place(ahead, aside);
        add(std::max(at(direction < kWest ? from : from + kSteps[direction]).crack[direction & 1] - level, -24) * 2);
    };
    for (int i = -1; i <= 1; ++i) {
        add_crack(0, i, heading);
        add_crack(i, 0, side);
        add_crack(i, 0, reversed(side));
    }
    add_crack(-1, 0, heading);

    const int upright_sign = (heading & 1) != 0 ? 1 : -1;
    const int diagonal_sign = (forward.x + sideways.x) * (forward.y + sideways.y);
    for (int scale = 0; scale < 2; ++scale) {
        const int reach = 1 + scale;
        const auto scale_at = [&](int ahead, int aside) { return at(place(ahead * reach, aside * reach)).scales[scale]; };
        const int strength = scale_at(0, 0).strength;
        add(strength - 32);
        for (const auto& [ahead, aside] : {std::pair{0, 1}, {0, -1}, {1, 0}, {-1, 0}}) add(4 * (scale_at(ahead, aside).strength - strength));
        for (const int ahead : {0, 2}) {
            add(upright_sign * scale_at(ahead, 0).upright);
            add(diagonal_sign * scale_at(ahead, 0).diagonal);
        }
    }
    return features;
}

}  // namespace segdepth
