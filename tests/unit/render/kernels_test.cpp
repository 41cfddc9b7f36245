// SPDX-License-Identifier: LGPL-2.1-or-later
// Each kernel against a plain loop, under every instruction set. The iteration is the row's length.
#include "render/kernels.h"

#include <cmath>
#include <tuple>
#include <vector>

#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/warp_kernels.h"
#include "support/synthetic.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using Row = std::vector<float>;
constexpr int kLengths = 12;

int length_for(int iteration) { return 1 + 7 * iteration; }

// Gentle slopes with a few jumps and holes, between `margin` holes at both ends.
Row depth_row(Random& random, int count, int margin = 0) {
    Row row(count + 2 * margin, kNoDepth);
    double level = 5;
    for (int x = 0; x < count; ++x) {
        level = random.chance(0.04) ? random.uniform(1, 9) : level + random.uniform(-0.05, 0.05);
        if (!random.chance(0.02)) row[x + margin] = static_cast<float>(level);
    }
    return row;
}

Canvas random_canvas(Random& random, int count) {
    Canvas canvas;
    canvas.resize(count, 1);
    std::ranges::copy(depth_row(random, count), canvas.nearness.data());
    for (int x = 0; x < count; ++x) {
        for (Plane<float>& plane : canvas.colour) plane[x] = static_cast<float>(random.between(0, 1023));
        canvas.weight[x] = random.chance(0.2) ? kLeastSeenWeight / 8 : static_cast<float>(random.uniform(0.1, 1));
    }
    return canvas;
}

TEST_LOOP(samples_become_nearness, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    const DepthPlane samples = noise_depth(random, count, 1, 5);
    const bool reciprocal = iteration % 2 != 0;
    on_every_target([&] {
        Row row(count);
        const int first_hole = static_cast<int>(std::find(samples.data(), samples.data() + count, 7) - samples.data());
        REQUIRE(widen_samples(samples.data(), count, 7, row.data()) == (first_hole < count));
        REQUIRE(next_hole(row.data(), 0, count) == first_hole);
        values_to_nearness(row.data(), count, 0.3F, -1, reciprocal);
        for (int x = 0; x < count; ++x) {
            const float v = samples[x];
            const float expected = reciprocal ? (v > 0 ? 0.3F / v : 0) : std::max(v * 0.3F - 1, 0.0F);
            REQUIRE(row[x] == (v == 7 ? kNoDepth : expected));
        }
        clear_depth(row.data(), count);
        REQUIRE(row == Row(count, kNoDepth));
    });
}

TEST_LOOP(outlines_grow_and_are_found, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    std::array<Row, 7> storage;
    RowWindow rows{};
    for (int i = 0; i < 7; ++i) rows[i] = (storage[i] = depth_row(random, count, 3)).data() + 3;
    const float* own = rows[3];
    const auto around = [&](int x, int r) {
        return std::max({own[x - r], own[x + r], rows[3 - r][x], rows[3 + r][x]});
    };
    on_every_target([&] {
        Row grown(count);
        Row weights(count);
        grow_outlines(rows, count, 1, 4, 3, grown.data(), weights.data());
        int outline = count;
        for (int x = count - 1; x >= 0; --x) {
            REQUIRE(grown[x] == (own[x] != kNoDepth && around(x, 1) - own[x] > 1 ? around(x, 1) : own[x]));
            REQUIRE(weights[x] == (std::max(around(x, 2), around(x, 3)) - grown[x] > 1 ? 3 : 4));
            const auto [least, most] = std::minmax({own[x], own[x - 1], own[x + 1], rows[2][x], rows[4][x]});
            if (most - least > 1) outline = x;
            REQUIRE(next_outline(rows[2], own, rows[4], x, count, 1) == outline);
        }
    });
}

// Asks each target pixel which samples cover it.
float nearest_cover(const float* row, int count, RowShift shift, float step, float pixel) {
    const auto at = [&](int x) { return static_cast<float>(x) + (shift.offset + shift.parallax * row[x]); };
    float nearest = kNoDepth;
    for (int x = 0; x < count; ++x) {
        if (row[x] == kNoDepth) continue;
        const auto joined = [&](int side) { return std::abs(row[x + side] - row[x]) <= step; };
        const float from = joined(-1) ? at(x) : at(x) - reach_towards(row[x - 1], row[x], row[x + 1], step);
        const float to = joined(1) ? at(x + 1) : at(x) + reach_towards(row[x + 1], row[x], row[x - 1], step);
        if (pixel >= from && pixel < at(x)) nearest = std::max(nearest, row[x]);
        const float rise = joined(1) ? row[x + 1] - row[x] : 0;
        if (pixel >= at(x) && pixel < to) nearest = std::max(nearest, row[x] + rise * (pixel - at(x)) / (to - at(x)));
    }
    return nearest;
}

TEST_LOOP(rows_shift_there_and_back, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    const Row row = depth_row(random, count, 1);
    const RowShift shift{iteration % 2 ? 9.3F : -9.3F, iteration % 2 ? -2.0F : 2.0F};
    on_every_target([&] {
        Row warped(count + 3, kNoDepth);
        std::vector<int> positions(warped.size());
        shift_row(&row[1], count, shift, 0.5F, warped);
        unshift_row(warped, shift, count, positions.data());
        for (std::size_t x = 0; x < warped.size(); ++x) {
            const auto pixel = static_cast<float>(x);
            REQUIRE(warped[x] == nearest_cover(&row[1], count, shift, 0.5F, pixel));
            const float source = std::clamp<float>(pixel - (shift.offset + shift.parallax * warped[x]), 0, count - 1);
            REQUIRE(positions[x] == static_cast<int>(source * kPhases + 0.5F));
        }
    });
}

TEST_LOOP(rows_project_into_cells, kLengths) {
    const int count = length_for(iteration) + 1;
    Random random(iteration);
    const std::array rows{depth_row(random, count), depth_row(random, count)};
    const Projection m{{{1.1F, 0.2F, -3, 1}, {-0.1F, 1.5F, 4, 0.5F}, {0.001F, 0, 1, -0.12F}}};
    on_every_target([&] {
        Plane<float> p(count, 6);
        Plane<int> box(count, 5);
        Row mean(count);
        const std::array<ProjectedRow, 2> points{{{p.row(0), p.row(1), p.row(2)}, {p.row(3), p.row(4), p.row(5)}}};
        for (int y = 0; y < 2; ++y) {
            project_row(rows[y].data(), count, y, m, points[y]);
            fix_positions(points[y].x, count, 40, box.row(4));
            for (int x = 0; x < count; ++x) {
                const float own = rows[y][x];
                const auto along = [&](int i) { return (m[i][0] * x + (m[i][1] * y + m[i][2])) + m[i][3] * own; };
                const float scale = 1 / along(2);
                const bool seen = own != kNoDepth && along(2) >= kLeastDepthRatio;
                REQUIRE(points[y].nearness[x] == (seen ? own * scale : kNoDepth));
                REQUIRE(!seen || (points[y].x[x] == along(0) * scale && points[y].y[x] == along(1) * scale));
                REQUIRE(box(x, 4) == static_cast<int>(std::clamp(points[y].x[x], 0.0F, 39.0F) * kPhases + 0.5F));
            }
        }
        bound_cells({rows[0].data(), rows[1].data()}, points, count - 1, 2, {90, 4, 20},
                    {box.row(0), box.row(1), box.row(2), box.row(3), mean.data()});
        for (int x = 0; x + 1 < count; ++x) {
            const auto [least, most] = std::minmax({rows[0][x], rows[0][x + 1], rows[1][x], rows[1][x + 1]});
            const float sum = (p(x, 2) + p(x + 1, 2)) + (p(x, 5) + p(x + 1, 5));
            REQUIRE(mean[x] == (most - least <= 2 ? sum / 4 : kNoDepth));
            for (int axis = 0; axis < 2; ++axis) {
                const auto [from, to] = std::minmax({p(x, axis), p(x + 1, axis), p(x, axis + 3), p(x + 1, axis + 3)});
                const auto pixel = [axis](float at) {
                    return std::ceil(axis ? std::clamp(at, 4.0F, 20.0F) : std::clamp(at, 0.0F, 90.0F));
                };
                REQUIRE(box(x, 2 * axis) == pixel(from) &&
                        box(x, 2 * axis + 1) == pixel(to - from <= kLargestBox ? to : from));
            }
        }
    });
}

double keys_cubic(double distance) {
    const double t = std::abs(distance);
    const double a = kCubicSharpness;
    return t < 1 ? (a + 2) * t * t * t - (a + 3) * t * t + 1 : a * (t * t * t - 5 * t * t + 8 * t - 4);
}

TEST_LOOP(colour_is_fetched_with_a_cubic, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    Canvas source = random_canvas(random, count + 2 * kMargin);
    const ColourRow colour{&source.colour[0][kMargin], &source.colour[1][kMargin], &source.colour[2][kMargin]};
    std::vector<int> positions(count);
    for (int x = 0; x < count; ++x) {
        const int whole = random.chance(0.05) ? random.between(0, count - 1) : x;
        positions[x] = std::min(whole * kPhases + random.between(0, kPhases - 1), (count - 1) * kPhases);
    }
    on_every_target([&] {
        Canvas out;
        out.resize(count, 1);
        fetch_row(colour, source.weight.data(), positions.data(), count, out.row(0));
        for (int x = 0; x < count; ++x) {
            const int whole = positions[x] / kPhases;
            REQUIRE(out.weight[x] == source.weight[(positions[x] + kPhases / 2) / kPhases]);
            for (int c = 0; c < 3; ++c) {
                double sum = 0;
                for (int u = whole - 1; u <= whole + 2; ++u) {
                    sum += colour[c][u] * keys_cubic(u - 1.0 * positions[x] / kPhases);
                }
                REQUIRE(std::abs(out.colour[c][x] - sum) < 1e-3);
            }
        }
    });
}

TEST_LOOP(layers_mix_or_hide, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    Canvas layer = random_canvas(random, count);
    const Canvas before = random_canvas(random, count);
    on_every_target([&] {
        Canvas canvas = before;
        blend_row(layer.row(0), count, 1, canvas.row(0));
        normalise_row(canvas.row(0), count, {1, 2, 3});
        for (int x = 0; x < count; ++x) {
            const auto rank = [x](const Canvas& c) {
                return std::tuple(c.nearness[x] != kNoDepth, c.weight[x] >= kLeastSeenWeight, c.nearness[x]);
            };
            const bool mixes = std::abs(layer.nearness[x] - before.nearness[x]) <= 1;
            const bool wins = !mixes && rank(layer) > rank(before);
            const auto combined = [&](float old, float added) { return wins ? added : old + (mixes ? added : 0); };
            const float weight = combined(before.weight[x], layer.weight[x]);
            const float mean = combined(before.colour[2][x], layer.colour[2][x] * layer.weight[x]) * (1 / weight);
            REQUIRE(canvas.nearness[x] == (wins ? layer : before).nearness[x]);
            const bool hole = canvas.nearness[x] == kNoDepth;
            REQUIRE(canvas.weight[x] == (hole ? 0 : weight) && canvas.colour[2][x] == (hole ? 3 : mean));
        }
    });
}

TEST_LOOP(colour_changes_layout, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    Canvas source = random_canvas(random, count);
    on_every_target([&] {
        std::vector<Pixel> pixels(count);
        Canvas copy;
        copy.resize(count, 1);
        interleave_pixels(source.row(0).colour, count, pixels.data());
        split_pixels(pixels.data(), count, copy.row(0).colour);
        REQUIRE(copy.colour == source.colour && pixels.back()[1] == source.colour[1][count - 1]);

        std::vector<std::uint16_t> samples(count);
        std::vector<std::uint16_t> doubled(2 * count);
        Row sums(2 * count);
        round_samples(source.colour[0].data(), count, 0.5F, 255, samples.data());
        double_samples(samples.data(), count, doubled.data());
        widen_samples(doubled.data(), 2 * count, -1, sums.data());
        add_pairs(sums.data(), count);
        add_row(source.colour[1].data(), count, sums.data());
        for (int x = 0; x < count; ++x) {
            REQUIRE(sums[x] == 2 * std::min(255.0F, std::ceil(source.colour[0][x] / 2)) + source.colour[1][x]);
        }
    });
}

}  // namespace
}  // namespace segdepth::test
