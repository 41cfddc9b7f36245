// SPDX-License-Identifier: LGPL-2.1-or-later
// Each kernel against its plain twin, and the two hardest twins against their definitions.
// The iteration is the row's length.
#include "render/depth_kernels.h"

#include <cmath>
#include <tuple>
#include <vector>

#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/edge_kernels.h"
#include "render/synthesis/lens_geometry.h"
#include "render/synthesis/warp_kernels.h"
#include "support/cameras.h"
#include "support/kernels.h"
#include "support/synthetic.h"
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

auto planes_of(const Canvas& canvas) { return std::tuple(canvas.colour, canvas.weight, canvas.nearness); }

TEST_LOOP(samples_become_nearness, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    const DepthPlane samples = noise_depth(random, count, 1, 5);
    require_plain_results(depth_kernels, kPlainDepthKernels, [&](const DepthKernels& kernels) {
        Row row(count);
        Row cleared(count);
        const bool holes = kernels.widen_samples(samples.data(), count, 7, row.data());
        kernels.values_to_nearness(row.data(), count, 0.3F, -1, iteration % 2 != 0);
        kernels.clear_depth(cleared.data(), count);
        return std::tuple(holes, row, cleared, kernels.next_hole(row.data(), 0, count));
    });
}

TEST_LOOP(outlines_grow_and_are_found, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    std::array<Row, 7> storage;
    RowWindow rows{};
    for (int i = 0; i < 7; ++i) rows[i] = (storage[i] = depth_row(random, count, 3)).data() + 3;
    require_plain_results(depth_kernels, kPlainDepthKernels, [&](const DepthKernels& kernels) {
        Row grown(count);
        Row weights(count);
        std::vector<int> outlines(count);
        kernels.grow_outlines(rows, count, 1, 4, 3, grown.data(), weights.data());
        for (int x = 0; x < count; ++x) outlines[x] = kernels.next_outline(rows[2], rows[3], rows[4], x, count, 1);
        return std::tuple(grown, weights, outlines);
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
    require_plain_results(warp_kernels, kPlainWarpKernels, [&](const WarpKernels& kernels) {
        Row warped(count + 3, kNoDepth);
        std::vector<int> positions(warped.size());
        kernels.shift_row(&row[1], count, shift, 0.5F, warped);
        kernels.unshift_row(warped, shift, count, positions.data());
        for (std::size_t x = 0; x < warped.size(); ++x) {
            REQUIRE(warped[x] == nearest_cover(&row[1], count, shift, 0.5F, static_cast<float>(x)));
        }
        return positions;
    });
}

TEST_LOOP(rows_project_into_cells, kLengths) {
    const int count = length_for(iteration) + 1;
    Random random(iteration);
    const std::array rows{depth_row(random, count), depth_row(random, count)};
    const ProjectionMatrix m{{{1.1F, 0.2F, -3, 1}, {-0.1F, 1.5F, 4, 0.5F}, {0.001F, 0, 1, -0.12F}}};
    require_plain_results(warp_kernels, kPlainWarpKernels, [&](const WarpKernels& kernels) {
        Plane<float> p(count, 6);
        Plane<int> box(count, 5);
        Row mean(count);
        const std::array<ProjectedRow, 2> points{{{p.row(0), p.row(1), p.row(2)}, {p.row(3), p.row(4), p.row(5)}}};
        for (int y = 0; y < 2; ++y) kernels.project_row(rows[y].data(), count, y, m, points[y]);
        kernels.fix_positions(points[0].x, count, 40, box.row(4));
        kernels.bound_cells({rows[0].data(), rows[1].data()}, points, count - 1, 2, {90, 4, 20},
                            {box.row(0), box.row(1), box.row(2), box.row(3), mean.data()});
        return std::tuple(p, box, mean);
    });
}

TEST_LOOP(ramps_snap_and_history_steadies, kLengths) {
    const int count = length_for(iteration) + 2;
    Random random(iteration);
    Plane<float> nearness(count, 24);
    for (int y = 0; y < 24; ++y) {
        for (int x = 0; x < count; ++x) {
            const double ramp = std::tanh((1 + iteration % 3) * std::sin(0.3 * x + 0.2 * y) * 2);
            nearness(x, y) = random.chance(0.01) ? kNoDepth : static_cast<float>(9 + 4 * ramp + random.uniform(0, 0.1));
        }
    }
    const Canvas old = random_canvas(random, count);
    require_plain_results(edge_kernels, kPlainEdgeKernels, [&](const EdgeKernels& kernels) {
        Plane<float> snapped = nearness;
        Plane<float> tops(count, 24);
        std::vector<bool> any(24);
        for (int y = 0; y < 24; ++y)
            any[y] = kernels.snap_row(nearness.view(), y, {0.15F, 0.6F, 1, 3}, snapped.row(y), tops.row(y));
        REQUIRE(snapped != nearness);
        Canvas history = old;
        Row brightness(count);
        for (int x = 0; x < count; ++x) brightness[x] = old.colour[0][x] + static_cast<float>(x % 15);
        kernels.steady_row({{&nearness(1, 0), &nearness(1, 1), &nearness(1, 2)},
                            brightness.data(),
                            history.colour[0].data(),
                            history.nearness.data()},
                           count - 2, 3, iteration % 2 != 0);
        return std::tuple(snapped, tops, any, planes_of(history));
    });
}

TEST_LOOP(rays_land_where_the_projector_says, 16) {
    const std::array<Lens, 4> lenses{{{},
                                      {LensModel::brown_conrady, {-0.2, 0.05, 0.002, -0.003, 0.01, 0.1, 0.02, 0.01}},
                                      {LensModel::fisheye, {0.05, -0.02, 0.01, -0.002}},
                                      {LensModel::equirectangular, {}}}};
    Random random(iteration);
    Eye from{random_camera(random)};
    Eye to{random_camera(random)};
    from.camera.lens = lenses[iteration % 4];
    to.camera.lens = lenses[iteration / 4];
    if (iteration / 4 == 3) to.camera = moved(to.camera, {}, 50 * iteration, 40, 0);
    ThreadPool pool;
    RayCache cache;
    const RayRow rays = cache.rays_of(from.camera, pool).row(7);
    Row nearness = depth_row(random, 61);
    for (float& value : nearness) value /= 20;
    const auto project = [&](const LensKernels& kernels) {
        Plane<float> out(61, 3);
        kernels.project_rays(rays, nearness.data(), 61, lens_map(from, to), {out.row(0), out.row(1), out.row(2)});
        return out;
    };
    const Plane<float> out = project(kPlainLensKernels);
    const LensReprojection exact(from.camera, to.camera);
    for (int x = 0; x < 61; ++x) {
        const auto point = nearness[x] != kNoDepth ? exact.project(x, 7, nearness[x]) : std::nullopt;
        REQUIRE(point.has_value() == (out(x, 2) != kNoDepth));
        if (point) REQUIRE(close(*point, {out(x, 0), out(x, 1), nearness[x] / out(x, 2)}, 1e-3));
    }
    from.turning_radius = 0.2;
    to.turning_radius = -0.3;
    require_plain_results(lens_kernels, kPlainLensKernels, project);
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
    require_plain_results(colour_kernels, kPlainColourKernels, [&](const ColourKernels& kernels) {
        Canvas out;
        out.resize(count, 1);
        kernels.fetch_row(colour, source.weight.data(), positions.data(), count, out.row(0));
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
        return planes_of(out);
    });
}

TEST_LOOP(layers_mix_or_hide, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    Canvas layer = random_canvas(random, count);
    const Canvas before = random_canvas(random, count);
    require_plain_results(colour_kernels, kPlainColourKernels, [&](const ColourKernels& kernels) {
        Canvas canvas = before;
        kernels.blend_row(layer.row(0), count, 1, canvas.row(0));
        kernels.normalise_row(canvas.row(0), count, {1, 2, 3});
        return planes_of(canvas);
    });
}

TEST_LOOP(colour_changes_layout, kLengths) {
    const int count = length_for(iteration);
    Random random(iteration);
    Canvas source = random_canvas(random, count);
    require_plain_results(colour_kernels, kPlainColourKernels, [&](const ColourKernels& kernels) {
        std::vector<PackedColour> pixels(count);
        Canvas copy;
        copy.resize(count, 1);
        kernels.interleave_pixels(source.row(0).colour, count, pixels.data());
        kernels.split_pixels(pixels.data(), count, copy.row(0).colour);
        REQUIRE(copy.colour == source.colour && pixels.back()[1] == source.colour[1][count - 1]);

        std::vector<std::uint16_t> samples(count);
        std::vector<std::uint16_t> doubled(2 * count);
        Row sums(2 * count);
        kernels.round_samples(source.colour[0].data(), count, 0.5F, 255, samples.data());
        kernels.double_samples(samples.data(), count, doubled.data());
        std::ranges::copy(doubled, sums.begin());
        kernels.add_pairs(sums.data(), count);
        kernels.add_row(source.colour[1].data(), count, sums.data());
        return std::tuple(doubled, sums);
    });
}

}  // namespace
}  // namespace segdepth::test
