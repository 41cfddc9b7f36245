// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/refine/refiner.h"

#include <cmath>

#include "format/predict/multilateral.h"
#include "image/colour_image.h"
#include "render/depth_values.h"

namespace segdepth {
namespace {

// The default step that counts as an edge: above a sensor's noise, which grows with the value, and above the stairs of
// a quantised slope.
constexpr float kEdgeShare = 0.02F;
constexpr float kEdgeSteps = 2;

// The steps that 16-bit samples have when 0 is set aside.
constexpr double kSampleSteps = 65534;

// Enlarged depth has few samples across an object, so its window is smaller.
constexpr SelectionSettings kEnlarging{.radius = 2, .sigma_space = 0.8};

template <class T>
void override_with(T& setting, T stated) {
    if (stated > 0) setting = stated;
}

struct ValueRange {
    double least = std::numeric_limits<double>::infinity();
    double most = -std::numeric_limits<double>::infinity();
};

bool is_finite_reading(float value) { return value != kNoDepth && value != kEndless; }

ValueRange range_of(const Plane<float>& depth) {
    ValueRange range;
    for (std::size_t i = 0; i < depth.area(); ++i) {
        if (is_finite_reading(depth[i])) {
            range = {std::min<double>(range.least, depth[i]), std::max<double>(range.most, depth[i])};
        }
    }
    return range;
}

}  // namespace

void Refiner::set_colour(const SegdepthImage& colour, int width, int height) {
    source_ = colour;
    import_colour(colour, width, height, colour_);
}

void Refiner::refine(Plane<float>& depth, const SegdepthImage& format, const RefineSettings& settings) {
    EdgeThreshold threshold{format.is_float ? 0 : kEdgeSteps, kEdgeShare};
    if (settings.threshold > 0) threshold = {static_cast<float>(settings.threshold), 0};
    const bool same_size = has_colours_size(depth);
    SelectionSettings selection = depth.area() < colour_.luma().area() ? kEnlarging : SelectionSettings{};
    if (settings.mode == RefineMode::multilateral) {
        if (!same_size) select(depth, threshold, selection);
        average(depth, format, threshold, settings);
        return;
    }
    override_with(selection.radius, settings.radius);
    override_with(selection.sigma_space, settings.sigma_space);
    override_with(selection.sigma_colour, settings.sigma_colour);
    select(depth, threshold, selection);
}

void Refiner::fill(Plane<float>& depth, bool larger_is_farther) {
    fill_depth(depth.view(), colour_, larger_is_farther, rays_, pool_);
}

void Refiner::select(Plane<float>& depth, EdgeThreshold threshold, const SelectionSettings& settings) {
    const bool same_size = has_colours_size(depth);
    if (!same_size) import_colour(source_, depth.width(), depth.height(), coarse_);
    mark_near_edges(depth.view(), threshold, settings.radius, marks_);
    selected_.resize(colour_.luma().width(), colour_.luma().height());
    select_depth(depth.view(), marks_.view(), same_size ? colour_ : coarse_, colour_, settings, selected_.view(),
                 pool_);
    std::swap(depth, selected_);
}

// The filter works on 16-bit samples, with 0 for "no reading". Integers keep their steps unless they span all 16 bits.
void Refiner::average(Plane<float>& depth, const SegdepthImage& format, EdgeThreshold threshold,
                      const RefineSettings& settings) {
    const ValueRange range = range_of(depth);
    const double span = range.most - range.least;
    if (!(span > 0)) return;
    const double step = format.is_float || span > kSampleSteps ? span / kSampleSteps : 1;
    MultilateralSettings filter{.invalid = 0};
    if (format.bit_depth > 8) filter.sigma_depth *= span / 255;
    override_with(filter.radius, settings.radius);
    override_with(filter.sigma_space, settings.sigma_space);
    override_with(filter.sigma_depth, settings.sigma_depth);
    override_with(filter.sigma_luma, settings.sigma_colour);
    filter.sigma_depth /= step;

    samples_.resize(depth.width(), depth.height());
    averaged_.resize(depth.width(), depth.height());
    for (std::size_t i = 0; i < depth.area(); ++i) {
        samples_[i] = !is_finite_reading(depth[i]) ? 0 : static_cast<Sample>((depth[i] - range.least) / step + 1.5);
    }
    mark_near_edges(depth.view(), threshold, filter.radius, marks_);
    multilateral_filter(samples_.view(), colour_.luma().view(), marks_.view(), filter, averaged_.view(), pool_);
    for (std::size_t i = 0; i < depth.area(); ++i) {
        if (averaged_[i] != samples_[i]) depth[i] = static_cast<float>(range.least + (averaged_[i] - 1) * step);
    }
}

}  // namespace segdepth
