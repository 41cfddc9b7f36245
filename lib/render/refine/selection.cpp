// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/refine/selection.h"

#include <cmath>
#include <vector>

#include "format/predict/falloff.h"
#include "render/depth_values.h"

namespace segdepth {
namespace {

// Chroma varies less than luma, and says more about which object a pixel shows.
constexpr int kChromaWeight = 2;
constexpr int kMostColourDistance = 255 * (1 + 2 * kChromaWeight);

// A little stricter than at edges, since the rim of a hole can be far from the pixel.
constexpr double kFillSigmaColour = 12;
constexpr int kFillWeightScale = 64;  // keeps the integer weights of distant donors apart
constexpr int kFarQuarters = 1;       // the share of the weight that may lie behind the depth chosen for a hole

using YuvSample = std::array<int, 3>;

YuvSample colour_at(const ColourPicture& picture, int x, int y) {
    return {picture.planes[0](x, y), picture.planes[1](x, y), picture.planes[2](x, y)};
}

int distance(const YuvSample& a, const YuvSample& b) {
    return std::abs(a[0] - b[0]) + kChromaWeight * (std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]));
}

// Limited, so that a pixel unlike all its candidates still tells them apart by distance.
std::vector<int> colour_costs(double sigma) {
    std::vector<int> costs(kMostColourDistance + 1);
    for (int i = 0; i <= kMostColourDistance; ++i) costs[i] = std::min(cost_of(i / (2 * sigma)), kLastCost / 2);
    return costs;
}

struct WeightedDepth {
    float depth;
    int weight;
};

// The least depth such that those up to it weigh at least `rank`. A quickselect: `guess` is one of the candidates,
// and usually the answer. Reorders them.
float weighted_rank(std::span<WeightedDepth> candidates, int rank, float guess) {
    for (;;) {
        int below = 0;
        int equal = 0;
        for (const WeightedDepth& candidate : candidates) {
            below += candidate.depth < guess ? candidate.weight : 0;
            equal += candidate.depth == guess ? candidate.weight : 0;
        }
        const bool lower = below >= rank;
        if (!lower && below + equal >= rank) return guess;
        if (!lower) rank -= below + equal;
        std::size_t kept = 0;
        for (const WeightedDepth candidate : candidates) {
            candidates[kept] = candidate;
            kept += (lower ? candidate.depth < guess : candidate.depth > guess) ? 1 : 0;
        }
        candidates = candidates.first(kept);
        guess = candidates[kept / 2].depth;
    }
}

// Where the pixels of one axis lie among the depth samples, and the cost of each sample in their window.
struct WindowAxis {
    WindowAxis(int pixels, int samples, const SelectionSettings& settings)
        : nearest(pixels), costs(2 * settings.radius + 1, pixels) {
        for (int i = 0; i < pixels; ++i) {
            const double position = (i + 0.5) * samples / pixels;
            nearest[i] = static_cast<int>(position);
            for (int tap = 0; tap < costs.width(); ++tap) {
                const double sigmas = (nearest[i] + tap - settings.radius + 0.5 - position) / settings.sigma_space;
                costs(tap, i) = cost_of(sigmas * sigmas / 2);
            }
        }
    }

    std::vector<int> nearest;
    Plane<int> costs;
};

bool is_edge(float a, float b, EdgeThreshold threshold) {
    const float step = std::abs(a - b);  // next to a hole, this and the relative bound are both infinite
    return step > threshold.absolute && step > threshold.relative * std::max(std::abs(a), std::abs(b));
}

}  // namespace

void mark_near_edges(View<const float> depth, EdgeThreshold threshold, int radius, Plane<std::uint8_t>& marks) {
    marks.assign(depth.width, depth.height, 0);
    // For each column, the first row that is still unmarked: every mark is set once, however dense the edges are.
    std::vector<int> unmarked(depth.width, 0);
    const auto mark = [&](int left, int top, int right, int bottom) {
        bottom = std::min(bottom, depth.height - 1);
        for (int x = std::max(left, 0); x <= std::min(right, depth.width - 1); ++x) {
            for (int y = std::max(top, unmarked[x]); y <= bottom; ++y) marks(x, y) = 1;
            unmarked[x] = bottom + 1;
        }
    };
    for (int y = 0; y < depth.height; ++y) {
        const float* row = depth.row(y);
        const float* below = depth.row(std::min(y + 1, depth.height - 1));
        for (int x = 0; x < depth.width; ++x) {
            if (is_edge(row[x], row[std::min(x + 1, depth.width - 1)], threshold) ||
                is_edge(row[x], below[x], threshold)) {
                mark(x + 1 - radius, y + 1 - radius, x + radius, y + radius);
            }
        }
    }
}

void select_depth(View<const float> depth, View<const std::uint8_t> marks, const ColourPicture& coarse,
                  const ColourPicture& colour, const SelectionSettings& settings, View<float> out, ThreadPool& pool) {
    const int radius = settings.radius;
    const WindowAxis columns(out.width, depth.width, settings);
    const WindowAxis rows(out.height, depth.height, settings);
    const std::vector<int> unlikeness = colour_costs(settings.sigma_colour);
    const auto median_at = [&](int x, int y, std::span<WeightedDepth> window) {
        const int centre_x = columns.nearest[x];
        const int centre_y = rows.nearest[y];
        const YuvSample own = colour_at(colour, x, y);
        std::size_t count = 0;
        int total = 0;
        for (int v = std::max(0, centre_y - radius); v <= std::min(depth.height - 1, centre_y + radius); ++v) {
            const int row_cost = rows.costs(v - centre_y + radius, y);
            for (int u = std::max(0, centre_x - radius); u <= std::min(depth.width - 1, centre_x + radius); ++u) {
                if (depth(u, v) == kNoDepth) continue;
                const int weight = weight_of(row_cost + columns.costs(u - centre_x + radius, x) +
                                             unlikeness[distance(own, colour_at(coarse, u, v))]);
                window[count++] = {depth(u, v), weight};
                total += weight;
            }
        }
        const float under = depth(centre_x, centre_y);
        return total > 0 ? weighted_rank(window.first(count), (total + 1) / 2, under) : under;
    };
    for_each_band(pool, out.height, [&](int top, int bottom) {
        std::vector<WeightedDepth> window((2 * radius + 1) * (2 * radius + 1));
        for (int y = top; y < bottom; ++y) {
            const int v = rows.nearest[y];
            for (int x = 0; x < out.width; ++x) {
                const int u = columns.nearest[x];
                out(x, y) = marks(u, v) != 0 && depth(u, v) != kNoDepth ? median_at(x, y, window) : depth(u, v);
            }
        }
    });
}

void fill_depth(View<float> depth, const ColourPicture& colour, bool larger_is_farther, HoleRays& rays,
                ThreadPool& pool) {
    const std::vector<int> unlikeness = colour_costs(kFillSigmaColour);
    const int quarters = larger_is_farther ? 4 - kFarQuarters : kFarQuarters;
    rays.fill(depth, pool, [&](int x, int y, std::span<const Donor> donors) {
        const YuvSample own = colour_at(colour, x, y);
        std::array<WeightedDepth, HoleRays::kCount> rim{};
        int total = 0;
        for (std::size_t i = 0; i < donors.size(); ++i) {
            const Donor& donor = donors[i];
            const int likeness = weight_of(unlikeness[distance(own, colour_at(colour, donor.x, donor.y))]);
            rim[i] = {depth(donor.x, donor.y),
                      1 + static_cast<int>(static_cast<float>(likeness * kFillWeightScale) / donor.distance)};
            total += rim[i].weight;
        }
        depth(x, y) = weighted_rank(std::span(rim).first(donors.size()), (total * quarters + 3) / 4, rim[0].depth);
    });
}

}  // namespace segdepth
