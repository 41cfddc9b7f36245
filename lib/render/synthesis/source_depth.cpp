// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/source_depth.h"

#include "base/number_text.h"
#include "model/depth_scale.h"
#include "render/depth_kernels.h"

namespace segdepth {
namespace {

// Scaling a picture of 0..1 overshoots a little.
constexpr float kMostUnscaled = 1.5F;

std::span<float> all_of(Plane<float>& plane) { return {plane.data(), plane.area()}; }

// A distance of 0 or less is no reading, whatever the stream calls it. Tells whether there was one.
bool drop_impossible_distances(Plane<float>& values) {
    bool any = false;
    for (float& value : all_of(values)) {
        any |= value <= 0;
        value = value > 0 ? value : kNoDepth;
    }
    return any;
}

void convert_to_nearness(View<float> values, const DepthScale& scale, const Reprojection* world, ThreadPool& pool) {
    for_each_band(pool, values.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            float* const row = values.row(y);
            depth_kernels().values_to_nearness(row, values.width, narrowed(scale.slope()), narrowed(scale.offset()),
                                               scale.reciprocal());
            for (int x = 0; world && x < values.width; ++x) {
                if (row[x] != kNoDepth) row[x] = narrowed(world->nearness_from_world(x, y, row[x]));
            }
        }
    });
}

}  // namespace

void SourceDepth::read(const InputView& input, const SourceCamera& source) {
    depth_.read(*input.depth, source.invalid, source.other_invalid, source.sky);
    has_holes_ = depth_.has_holes();
    const bool distances = source.camera.meaning.kind == DepthKind::distance;
    if (distances && (input.depth->is_float || source.invalid != 0))
        has_holes_ |= drop_impossible_distances(depth_.values());
    if (source.sky > 0) {
        for (float& value : all_of(depth_.values())) value = value >= source.sky ? source.sky_value : value;
    }
}

void SourceDepth::check_scale(const SourceCamera& source, const WarpSource& view, Warnings& warnings) {
    if (!source.guessed_unit) return;
    float most = 0;
    double sum = 0;
    for (const float value : all_of(depth_.values())) {
        most = std::max(most, value);
        sum += std::max(value, 0.0F);
    }
    if (most <= kMostUnscaled) return;
    const std::string message = "inverse depth in floats runs from 0 to 1, but this reaches " + number_text(most) +
                                ": give `unit`=" + number_text(1 / most);
    const double mean = sum / static_cast<double>(depth_.values().area());
    if (mean * DepthScale(source.camera, source.scale_bits).slope() * view.gain() >= view.target->camera.width) {
        throw Error(Fault::invalid_argument, message);
    }
    warnings.raise(WarningTopic::unscaled_floats, message);
}

void SourceDepth::convert(const InputView& input, const SourceCamera& source, bool guess, Refiner& refiner,
                          ThreadPool& pool, WarpSource& view) {
    const DepthScale scale(source.camera, source.scale_bits);
    Plane<float>& values = depth_.values();
    if (source.mirror != 0) {
        for (float& value : all_of(values)) value = value == kNoDepth ? value : source.mirror - value;
    }
    guess &= has_holes_;
    const bool resize = values.width() != input.colour->width || values.height() != input.colour->height;
    if (guess || resize) refiner.set_colour(*input.colour);
    if (resize) refiner.refine(values, *input.depth, {});
    if (guess) {
        guessed_.resize(values.width(), values.height());
        for (std::size_t i = 0; i < values.area(); ++i) guessed_[i] = values[i] == kNoDepth ? 1 : 0;
        view.guessed = guessed_.view();
        refiner.fill(values, scale.reciprocal());
        // A picture without a single reading is shown at infinity.
        if (values[0] == kNoDepth) values.assign(values.width(), values.height(), 0);
    }
    convert_to_nearness(values.view(), scale, source.camera.world_z ? &view.forwards : nullptr, pool);
    if (!scale.reciprocal() && !input.depth->is_float) {
        const double most = (1 << source.scale_bits) - 1;
        view.least_step = static_cast<float>(scale.inverse_depth(most) - scale.inverse_depth(most - 1));
    }
    view.colour = input.colour;
    view.nearness = values.view();
}

void SourceDepth::write(View<float> nearness, const SourceCamera& source, const Camera& target,
                        const SegdepthImage& image, ThreadPool& pool) {
    const DepthScale scale(source.camera, source.scale_bits);
    const Reprojection own(target, target);
    // Interpolation leaves the sky a little off its own value.
    const double sky = source.sky > 0 ? scale.inverse_depth(source.sky_value / 1.001) : -1;
    for_each_band(pool, image.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            for (float& value : std::span(nearness.row(y), image.width)) {
                if (value == kNoDepth) continue;
                const auto x = static_cast<double>(&value - nearness.row(y));
                const double inverse = source.camera.world_z ? own.world_from_nearness(x, y, value) : value;
                if (inverse <= sky) {
                    value = source.sky;
                } else if (scale.reciprocal() && inverse <= 0) {
                    value = kNoDepth;
                } else {
                    value =
                        narrowed(source.mirror != 0 ? source.mirror - scale.sample(inverse) : scale.sample(inverse));
                }
            }
        }
    });
    depth_.write(nearness, image);
}

}  // namespace segdepth
