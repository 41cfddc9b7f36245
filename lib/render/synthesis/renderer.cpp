// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/renderer.h"

#include <cmath>

#include "image/depth_image.h"
#include "image/image.h"
#include "model/depth_scale.h"
#include "render/depth_kernels.h"
#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/rectified.h"

namespace segdepth {
namespace {

// Views show the same surface if their depths put it within this many pixels of parallax.
constexpr float kAgreementPixels = 4;
// Even the farthest camera counts where it alone sees something.
constexpr float kLeastViewWeight = 1e-7F;

void check_images(std::span<const InputView> views, const Camera& target, const RenderOutputs& outputs) {
    const SegdepthImage& first = *views.front().colour;
    const auto check_colour = [&first](const SegdepthImage& image) {
        if (image.is_float || image.model == SEGDEPTH_MODEL_PALETTE || image.model != first.model ||
            image.bit_depth != first.bit_depth) {
            throw Error(Fault::invalid_argument,
                        "all colour must be integer grey, YUV or RGB, of one kind and bit depth");
        }
    };
    for (const InputView& view : views) check_colour(*view.colour);
    if (outputs.colour) check_colour(*outputs.colour);
    for (const SegdepthImage* image : {outputs.colour, outputs.mask, outputs.depth}) {
        if (!image) continue;
        check_image(*image);
        if (image->width != target.width || image->height != target.height) {
            throw Error(Fault::invalid_argument, "the output must be " + std::to_string(target.width) + "x" +
                                                     std::to_string(target.height) + ". Did the colour's size change?");
        }
    }
    const SegdepthImage& depth = *views.front().depth;
    if (outputs.depth && (outputs.depth->bit_depth != depth.bit_depth || outputs.depth->is_float != depth.is_float)) {
        throw Error(Fault::invalid_argument, "the warped depth must have the first view's sample type");
    }
}

// A distance of 0 or less is no reading, whatever the stream calls it. Tells whether there was one.
bool drop_impossible_distances(Plane<float>& values) {
    bool any = false;
    for (std::size_t i = 0; i < values.area(); ++i) {
        any |= values[i] <= 0;
        values[i] = values[i] > 0 ? values[i] : kNoDepth;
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

// In inverse proportion to the distance from the target, which between two cameras is linear interpolation.
void weigh_by_distance(std::span<WarpSource> views, const Shot& shot) {
    std::vector<double> distances;
    distances.reserve(views.size());
    for (const SourceCamera& source : shot.sources) {
        const Vector3 apart = difference(source.camera.position, shot.target.position);
        distances.push_back(std::sqrt(dot(apart, apart)));
    }
    const double least = *std::ranges::min_element(distances);
    for (std::size_t i = 0; i < views.size(); ++i) {
        views[i].weight =
            distances[i] > least ? std::max(static_cast<float>(least / distances[i]), kLeastViewWeight) : 1;
    }
}

std::array<float, 3> black(const SegdepthImage& image, bool limited_range) {
    const auto scale = static_cast<float>(1 << (image.bit_depth - 8));
    const float luma = limited_range ? 16 * scale : 0;
    const float others = image.model == SEGDEPTH_MODEL_YUV ? 128 * scale : luma;
    return {luma, others, others};
}

}  // namespace

void Renderer::ViewDepth::read(const InputView& input, const SourceCamera& source) {
    depth.read(*input.depth, source.invalid);
    has_holes = depth.has_holes();
    const bool distances = source.camera.meaning.kind == DepthKind::distance;
    if (distances && (input.depth->is_float || source.invalid != 0)) {
        has_holes |= drop_impossible_distances(depth.values());
    }
}

WarpSource Renderer::prepare(const InputView& input, const SourceCamera& source, const Camera& target,
                             ViewDepth& storage) {
    const DepthScale scale(source.camera, source.scale_bits);
    Plane<float>& values = storage.depth.values();
    const bool guess = storage.has_holes && fill_;
    const bool resize = values.width() != input.colour->width || values.height() != input.colour->height;
    WarpSource view(source.camera, target);
    if (guess || resize) refiner_.set_colour(*input.colour);
    if (resize) refiner_.refine(values, *input.depth, {});
    if (guess) {
        storage.guessed.resize(values.width(), values.height());
        for (std::size_t i = 0; i < values.area(); ++i) storage.guessed[i] = values[i] == kNoDepth ? 1 : 0;
        view.guessed = storage.guessed.view();
        refiner_.fill(values, scale.reciprocal());
        // A picture without a single reading is shown at infinity.
        if (values[0] == kNoDepth) values.assign(values.width(), values.height(), 0);
    }
    convert_to_nearness(values.view(), scale, source.camera.world_z ? &view.forwards : nullptr, pool_);
    if (!scale.reciprocal() && !input.depth->is_float) {
        const double most = (1 << source.scale_bits) - 1;
        view.least_step = static_cast<float>(scale.inverse_depth(most) - scale.inverse_depth(most - 1));
    }
    view.colour = input.colour;
    view.nearness = values.view();
    return view;
}

// Rectified views that follow each other share one pass over the canvas, which also clears or finishes it.
void Renderer::draw(std::span<const WarpSource> views, float tolerance, const std::array<float, 3>& blank) {
    const int width = canvas_.nearness.width();
    for (bool first = true;; first = false) {
        const auto general =
            std::ranges::find_if(views, [](const WarpSource& view) { return !view.forwards.rectified; });
        const bool last = general == views.end();
        for_each_band(pool_, canvas_.nearness.height(), [&](int top, int bottom) {
            std::vector<RectifiedWarp> warps;
            for (auto view = views.begin(); view != general; ++view) warps.emplace_back(*view, width);
            for (int y = top; y < bottom; ++y) {
                const CanvasRow row = canvas_.row(y);
                if (first) depth_kernels().clear_depth(row.nearness, width);
                for (RectifiedWarp& warp : warps) warp.draw(y, tolerance, row);
                if (last) colour_kernels().normalise_row(row, width, blank);
            }
        });
        if (last) return;
        perspective_.draw(*general, tolerance, canvas_, pool_);
        views = {general + 1, views.end()};
    }
}

void Renderer::write_colour(const SegdepthImage& image, const WarpSource& nearest) {
    for_each_band(pool_, image.height, [&](int top, int bottom) {
        ColourWriter writer(image);
        Plane<float> storage(image.width, 3);
        const ColourRow row{storage.row(0), storage.row(1), storage.row(2)};
        for (int y = top; y < bottom; ++y) {
            soften_outlines(canvas_, y, nearest, row);
            writer.write(y, row);
        }
    });
}

void Renderer::write_mask(const SegdepthImage& image) {
    const int full_scale = image.is_float ? 0 : (1 << image.bit_depth) - 1;
    mask_.resize(image.width, image.height);
    for (std::size_t i = 0; i < mask_.area(); ++i) mask_[i] = canvas_.weight[i] < kLeastSeenWeight ? full_scale : 0;
    export_depth(mask_.view(), image);
}

// Uses up the canvas.
void Renderer::write_depth(const SegdepthImage& image, const Shot& shot) {
    const SourceCamera& first = shot.sources.front();
    const DepthScale scale(first.camera, first.scale_bits);
    const Reprojection own(shot.target, shot.target);
    for_each_band(pool_, image.height, [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < image.width; ++x) {
                float& value = canvas_.nearness(x, y);
                if (value == kNoDepth) continue;
                const double inverse = first.camera.world_z ? own.world_from_nearness(x, y, value) : value;
                const bool endless = scale.reciprocal() && inverse <= 0;
                value = endless ? kNoDepth : narrowed(scale.sample(inverse));
            }
        }
    });
    depths_.front().depth.write(canvas_.nearness.view(), image);
}

void Renderer::render(std::span<const InputView> inputs, const Shot& shot, const RenderOutputs& outputs) {
    check_images(inputs, shot.target, outputs);
    depths_.resize(inputs.size());
    pool_.run(static_cast<int>(inputs.size()), [&](int i) { depths_[i].read(inputs[i], shot.sources[i]); });
    std::vector<WarpSource> views;
    views.reserve(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        views.push_back(prepare(inputs[i], shot.sources[i], shot.target, depths_[i]));
    }
    weigh_by_distance(views, shot);
    std::ranges::stable_sort(views, std::greater(), &WarpSource::weight);

    // Depth matters as much as it moves the nearest view. So at a source camera, the result is that camera's picture.
    const WarpSource& nearest = views.front();
    canvas_.resize(shot.target.width, shot.target.height);
    draw(views, nearest.nearness_of(kAgreementPixels), black(*inputs.front().colour, outputs.limited_range));
    if (fill_) filler_.fill(canvas_, nearest, pool_);
    if (outputs.colour) write_colour(*outputs.colour, nearest);
    if (outputs.mask) write_mask(*outputs.mask);
    if (outputs.depth) write_depth(*outputs.depth, shot);
}

}  // namespace segdepth
