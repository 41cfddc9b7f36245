// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/renderer.h"

#include <cmath>
#include <numbers>

#include "image/image.h"
#include "render/depth_kernels.h"
#include "render/synthesis/colour_kernels.h"
#include "render/synthesis/exposure.h"
#include "render/synthesis/rectified.h"

namespace segdepth {
namespace {

// Views show the same surface if their depths put it within this many pixels of parallax.
constexpr float kAgreementPixels = 6;
// Even the farthest camera counts where it alone sees something.
constexpr float kLeastViewWeight = 1e-7F;
// A view in which fewer than one pixel in so many was seen counts as empty.
constexpr std::size_t kEmptyOneIn = 100;

void check_images(std::span<const InputView> views, const Shot& shot, const RenderOutputs& outputs) {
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
    const int width = shot.target.width * shot.columns;
    const int height = shot.target.height * shot.rows;
    for (const SegdepthImage* image : {outputs.colour, outputs.mask, outputs.depth}) {
        if (!image) continue;
        check_image(*image);
        if (image->width != width || image->height != height) {
            throw Error(Fault::invalid_argument,
                        "the output must be " + size_text(width, height) + ". Did the colour's size change?");
        }
    }
    const SegdepthImage& depth = *views.front().depth;
    if (outputs.depth && (outputs.depth->bit_depth != depth.bit_depth || outputs.depth->is_float != depth.is_float)) {
        throw Error(Fault::invalid_argument, "the warped depth must have the first view's sample type");
    }
}

// Sliding the picture, and not turning the camera, keeps the rows of both eyes level with each other.
Eye eye_of(const Camera& target, double offset, double convergence) {
    if (target.lens.model == LensModel::equirectangular) {
        // Here sliding is a turn about the poles, which leaves the camera's rays as they are.
        return {moved(target, {}, -offset * convergence * (180 / std::numbers::pi), 0, 0), offset};
    }
    Eye eye{target};
    eye.camera.intrinsics.cx += target.intrinsics.fx * offset * convergence;
    for (int i = 0; i < 3; ++i) eye.camera.position[i] += offset * target.rotation[0][i];
    return eye;
}

bool is_empty(const Canvas& canvas) {
    std::size_t seen = 0;
    for (std::size_t i = 0; i < canvas.weight.area(); ++i) {
        if (canvas.weight[i] >= kLeastSeenWeight && ++seen * kEmptyOneIn >= canvas.weight.area()) return false;
    }
    return true;
}

// In inverse proportion to the distance from the target, which between two cameras is linear interpolation.
void weigh_by_distance(std::span<WarpSource> views) {
    std::vector<double> distances;
    distances.reserve(views.size());
    for (const WarpSource& view : views) {
        const Vector3 apart = difference(view.camera->position, view.target->camera.position);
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

// The depth is cleaned once for all tiles, as much as the outer eye that moves it most needs.
WarpSource Renderer::prepare(const InputView& input, const SourceCamera& source, std::span<const Eye> outer_eyes,
                             InputState& state) {
    WarpSource view = std::ranges::max(WarpSource(source.camera, outer_eyes.front()),
                                       WarpSource(source.camera, outer_eyes.back()), {}, &WarpSource::gain);
    state.depth.check_scale(source, view, warnings_);
    state.depth.convert(input, source, fill_, refiner_, pool_, view);
    state.survey.add_frame(view.nearness);
    const bool soft = !has_clean_edges(view);
    if (options_.steady) view.nearness = state.steadier.steady(view, state.survey.span(), soft, pool_);
    if (soft && options_.edges == EdgeMode::snap) view.nearness = state.snapper.snap(view, pool_);
    view.exact = options_.edges == EdgeMode::keep;
    view.grows = !view.exact;
    if (options_.memory > 0) state.plate.update(view, options_.memory, pool_);
    return view;
}

// Rectified views that follow each other share one pass over the canvas, which also clears or finishes it.
void Renderer::draw(std::span<const WarpSource> views, float tolerance, const std::array<float, 3>& blank) {
    const int width = canvas_.nearness.width();
    for (bool first = true;; first = false) {
        const auto general =
            std::ranges::find_if(views, [](const WarpSource& view) { return !view.forwards.rectified || view.exact; });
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
        general_.draw(*general, tolerance, canvas_, pool_);
        views = {general + 1, views.end()};
    }
}

// Paints what one eye sees on the canvas, and returns the view closest to it.
WarpSource Renderer::paint(std::span<const WarpSource> prepared, const Eye& eye, const std::array<float, 3>& blank) {
    std::vector<WarpSource> views;
    views.reserve(2 * prepared.size());
    for (const WarpSource& view : prepared) views.push_back(view.seen_by(eye));
    weigh_by_distance(views);
    std::ranges::stable_sort(views, std::greater(), &WarpSource::weight);
    match_exposures(views);
    for (std::size_t i = 0; options_.memory > 0 && i < prepared.size(); ++i) {
        const auto input = std::ranges::find(prepared, views[i].camera, &WarpSource::camera) - prepared.begin();
        WarpSource hidden = views[i];
        states_[input].plate.show_hidden(hidden);
        views.push_back(hidden);
    }

    // Depth matters as much as it moves the nearest view. So at a source camera, the result is that camera's picture.
    WarpSource& nearest = views.front();
    nearest.alone = prepared.size() == 1;
    canvas_.resize(eye.camera.width, eye.camera.height);
    draw(views, nearest.nearness_of(kAgreementPixels), blank);
    if (!warnings_.raised(WarningTopic::empty_view) && is_empty(canvas_)) {
        warnings_.raise(
            WarningTopic::empty_view,
            "the view came out empty. Check that the depth has readings, that `kind` and `unit` are right, and "
            "that the camera has not moved or turned away from the scene");
    }
    if (fill_) filler_.fill(canvas_, nearest, pool_);
    return nearest;
}

void Renderer::render(std::span<const InputView> inputs, const Shot& shot, const RenderOutputs& outputs) {
    check_images(inputs, shot, outputs);
    states_.resize(inputs.size());
    pool_.run(static_cast<int>(inputs.size()), [&](int i) { states_[i].depth.read(inputs[i], shot.sources[i]); });
    const std::array outer_eyes{eye_of(shot.target, shot.tiles.front().offset, 0),
                                eye_of(shot.target, shot.tiles.back().offset, 0)};
    std::vector<WarpSource> prepared;
    prepared.reserve(inputs.size());
    for (std::size_t i = 0; i < inputs.size(); ++i)
        prepared.push_back(prepare(inputs[i], shot.sources[i], outer_eyes, states_[i]));

    InputState& first = states_.front();
    const double convergence = shot.finds_convergence ? first.survey.convergence() : shot.convergence;
    for (const OutputTile& tile : shot.tiles) {
        const Eye eye = eye_of(shot.target, tile.offset, convergence);
        const WarpSource nearest = paint(prepared, eye, black(*inputs.front().colour, outputs.limited_range));
        if (outputs.colour) writer_.write_colour(canvas_, nearest, tile, *outputs.colour, pool_);
        if (outputs.mask) writer_.write_mask(canvas_, tile, *outputs.mask);
        if (outputs.depth) {
            first.depth.write(canvas_.nearness.view(), shot.sources.front(), eye.camera,
                              tile_of(*outputs.depth, tile, eye.camera.width, eye.camera.height), pool_);
        }
    }
    if (outputs.colour) writer_.finish_colour(canvas_, *outputs.colour, pool_);
    general_.end_frame();
}

}  // namespace segdepth
