// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/general_warp.h"

#include <cmath>
#include <vector>

#include "base/bands.h"
#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/colour_rows.h"
#include "render/synthesis/depth_bands.h"

namespace segdepth {
namespace {

using Taps = std::array<PackedColour, 4>;

// The cubic of fetch_row() for each phase, every tap repeated across a pixel's lanes.
constexpr std::array<Taps, kPhases> kCubicTaps = [] {
    const auto inner = [](float t) { return ((kCubicSharpness + 2) * t - (kCubicSharpness + 3)) * t * t + 1; };
    const auto outer = [](float t) { return kCubicSharpness * t * (1 - t) * (1 - t); };
    const auto lanes = [](float tap) { return PackedColour{tap, tap, tap, tap}; };
    std::array<Taps, kPhases> taps{};
    for (int phase = 0; phase < kPhases; ++phase) {
        const float t = static_cast<float>(phase) / kPhases;
        taps[phase] = {lanes(outer(t)), lanes(inner(t)), lanes(inner(1 - t)), lanes(outer(1 - t))};
    }
    return taps;
}();

int nearest_pixel(int position) { return (position + kPhases / 2) >> kPhaseBits; }

// At a fixed-point position in a picture that has a margin.
PackedColour interpolate(View<const PackedColour> pixels, int x, int y) {
    const Taps& across = kCubicTaps[x & (kPhases - 1)];
    const Taps& down = kCubicTaps[y & (kPhases - 1)];
    const auto row = [&](int tap) {
        const PackedColour* at = &pixels(kMargin + (x >> kPhaseBits), kMargin + (y >> kPhaseBits) + tap - 1);
        return ((at[-1] * across[0] + at[0] * across[1]) + (at[1] * across[2] + at[2] * across[3])) * down[tap];
    };
    return (row(0) + row(1)) + (row(2) + row(3));
}

}  // namespace

void GeneralWarp::prepare(const WarpSource& view, ThreadPool& pool) {
    const int width = view.nearness.width;
    const int height = view.nearness.height;
    const bool wraps = wraps_around(*view.camera);
    pixels_.resize(width + 2 * kMargin + 1, height + 2 * kMargin);
    nearness_.resize(width, height);
    weights_.resize(width + 1, height);
    for_each_band(pool, height, [&](int top, int bottom) {
        ColourReader reader(*view.colour, view.exposure);
        OutlineRows outlines(view);
        for (int y = top; y < bottom; ++y) {
            const auto [first, second, third] = reader.read(y);
            PackedColour* const row = &pixels_(kMargin, y + kMargin);
            colour_kernels().interleave_pixels({first - kMargin, second - kMargin, third - kMargin},
                                               width + 2 * kMargin, row - kMargin);
            outlines.prepare(y, nearness_.row(y), weights_.row(y));
            if (!wraps) continue;
            for (int x = 0; x <= kMargin; ++x) row[width + x] = row[x];
            for (int x = -1; x >= -kMargin; --x) row[x] = row[width + x];
            weights_(width, y) = weights_(0, y);
        }
    });
    for (int y = 0; y < kMargin; ++y) {
        std::copy_n(pixels_.row(kMargin), pixels_.width(), pixels_.row(y));
        std::copy_n(pixels_.row(height + kMargin - 1), pixels_.width(), pixels_.row(height + kMargin + y));
    }
}

void GeneralWarp::fetch(const WarpSource& view, const LookBack& look_back, int top, int bottom, float tolerance,
                        Canvas& canvas) {
    const int columns = nearness_.width() + (wraps_around(*view.camera) ? 1 : 0);
    const int width = warped_.width();
    const View<const PackedColour> source = pixels_.view();
    const View<const float> weights = weights_.view();
    Plane<float> points(width, 3);
    std::vector<int> across(width);
    std::vector<int> down(width);
    std::vector<PackedColour> fetched(width);
    Canvas storage;
    storage.resize(width, 1);
    CanvasRow layer = storage.row(0);
    for (int y = top; y < bottom; ++y) {
        layer.nearness = warped_.row(y);
        look_back(y, rows_from(points, 0));
        warp_kernels().fix_positions(points.row(0), width, columns, across.data());
        warp_kernels().fix_positions(points.row(1), width, weights.height, down.data());
        for (int x = 0; x < width; ++x) {
            fetched[x] = interpolate(source, across[x], down[x]);
            layer.weight[x] = weights(nearest_pixel(across[x]), nearest_pixel(down[x]));
        }
        colour_kernels().split_pixels(fetched.data(), width, layer.colour);
        colour_kernels().blend_row(layer, width, tolerance, canvas.row(y));
    }
}

void GeneralWarp::draw(const WarpSource& view, float tolerance, Canvas& canvas, ThreadPool& pool) {
    prepare(view, pool);
    warped_.assign(canvas.nearness.width(), canvas.nearness.height(), kNoDepth);
    const int width = warped_.width();
    // Every band projects the whole view, so there are no more bands than threads.
    const auto in_bands = [&](const std::function<void(const DepthBand&)>& draw_depth, const LookBack& look_back) {
        const auto draw_band = [&](int top, int bottom) {
            draw_depth({warped_.view(), top, bottom});
            fetch(view, look_back, top, bottom, tolerance, canvas);
        };
        for_each_band(pool, warped_.height(), draw_band, 1);
    };
    if (view.between_pinholes()) {
        const ProjectionMatrix backwards = projection_of(view.backwards);
        in_bands([&](const DepthBand& band) { draw_between_pinholes(view, nearness_.view(), band); },
                 [&](int y, const ProjectedRow& out) {
                     warp_kernels().project_row(warped_.row(y), width, y, backwards, out);
                 });
        return;
    }
    const Eye source{*view.camera};
    const LensMap forwards = lens_map(source, *view.target);
    const LensMap backwards = lens_map(*view.target, source);
    const RayTable& source_rays = rays_.rays_of(source.camera, pool);
    const RayTable& target_rays = rays_.rays_of(view.target->camera, pool);
    in_bands([&](const DepthBand& band) { draw_through_lens(view, nearness_.view(), source_rays, forwards, band); },
             [&](int y, const ProjectedRow& out) {
                 float* const row = warped_.row(y);
                 lens_kernels().project_rays(target_rays.row(y), row, width, backwards, out);
                 for (int x = 0; x < width; ++x) row[x] = out.nearness[x] == kNoDepth ? kNoDepth : row[x];
             });
}

}  // namespace segdepth
