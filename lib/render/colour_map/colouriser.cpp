// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/colour_map/colouriser.h"

#include <cmath>
#include <limits>
#include <utility>

#include "image/image.h"
#include "render/colour_map/scale_bar.h"

namespace segdepth {
namespace {

void write_colours(const Rgb8* row, int y, const SegdepthImage& image) {
    for (int channel = 0; channel < 3; ++channel) {
        const SegdepthComponent component = image.components[channel];
        std::uint8_t* const out = component.data + y * component.stride;
        for (std::ptrdiff_t x = 0, width = image.width; x < width; ++x) out[x * component.step] = row[x][channel];
    }
}

}  // namespace

Colouriser::Colouriser(ColourSettings settings, SegdepthWarner warner)
    : settings_(std::move(settings)), warn_(warner), ramp_(colour_ramp(settings_.map)) {
    check_meaning(settings_.meaning);
    if (!(settings_.limits.low < settings_.limits.high)) {
        throw Error(Fault::invalid_argument, "min must be less than max");
    }
}

int Colouriser::output_height(int width, int height) const {
    return height + (settings_.scale ? scale_bar_height(width) : 0);
}

void Colouriser::colourise(const SegdepthImage& depth, ByteSpan header, const SegdepthImage& colour) {
    check_image(depth);
    check_image(colour);
    if (colour.model != SEGDEPTH_MODEL_RGB || colour.bit_depth != 8 || colour.width != depth.width ||
        colour.height != output_height(depth.width, depth.height)) {
        throw Error(Fault::invalid_argument,
                    "the colour picture must be 8-bit RGB of the size that suits the depth. Did that size change?");
    }
    const SampleMeaning meaning = meaning_of(depth, header);
    read_values(depth, values_);
    const Interval range = choose_levels(meaning);
    const double near = meaning.larger_is_farther() ? range.low : range.high;
    const double far = meaning.larger_is_farther() ? range.high : range.low;

    // A flat picture gets the middle of the map.
    const auto entries = static_cast<double>(ramp_.size());
    const double slope = near != far ? entries / (near - far) : 0;
    const double start = near != far ? 0 : entries / 2;
    std::vector<Rgb8> row(depth.width);
    for (int y = 0; y < depth.height; ++y) {
        std::transform(values_.row(y), values_.row(y) + depth.width, row.begin(), [&](float value) {
            if (!meaning.is_reading(value)) return settings_.hole_colour;
            return ramp_[static_cast<std::size_t>(
                std::clamp(start + (level_of(value) - far) * slope, 0.0, entries - 1))];
        });
        write_colours(row.data(), y, colour);
    }
    if (settings_.scale) draw_scale(meaning, near, far, colour);
}

SampleMeaning Colouriser::meaning_of(const SegdepthImage& depth, ByteSpan header_bytes) const {
    const std::optional<StreamHeader> header = current_header(header_bytes, depth);
    check_limits(depth.width, depth.height / (header ? header->format.views : 1), 1);
    SampleMeaning meaning = sample_meaning(sample_type_of(depth), header, settings_.meaning, settings_.near_zero);
    DepthMeaning& known = meaning.camera.meaning;
    if (known.kind == DepthKind::unknown) {
        const bool looks_inverse = known.unit == 0 && (known.znear > 0 || depth.bit_depth == 8);
        known.kind = looks_inverse ? DepthKind::inverse : DepthKind::distance;
    }
    meaning.holes = hole_values(meaning, header, settings_.holes);
    return meaning;
}

double Colouriser::level_of(double value) const {
    if (!logarithmic_.value_or(false)) return value;
    return std::log(std::max(static_cast<float>(value), std::numeric_limits<float>::min()));
}

double Colouriser::value_of(double level) const { return logarithmic_.value_or(false) ? std::exp(level) : level; }

Interval Colouriser::choose_levels(const SampleMeaning& meaning) {
    const bool are_distances = meaning.kind() == DepthKind::distance;
    const Interval stated = meaning.values_within(settings_.limits);
    const bool follows = std::isinf(stated.low) || std::isinf(stated.high);
    const std::vector<float> readings = follows ? sorted_readings(values_, meaning) : std::vector<float>();
    if (follows && readings.empty() && !steady_.range()) return {};

    const Interval bulk = readings.empty() ? stated : bulk_of(readings, are_distances);
    // Most of a scene is near, and would get few colours on a linear map.
    if (!logarithmic_) {
        logarithmic_ = are_distances && !settings_.linear && (std::isinf(stated.low) ? bulk.low : stated.low) > 0;
    }
    if (!readings.empty()) steady_.follow({level_of(bulk.low), level_of(bulk.high)});

    const Interval followed = steady_.range().value_or(Interval{});
    Interval levels{std::isinf(stated.low) ? followed.low : level_of(stated.low),
                    std::isinf(stated.high) ? followed.high : level_of(stated.high)};
    if (std::isinf(stated.low)) levels.low = std::min(levels.low, levels.high);
    levels.high = std::max(levels.high, levels.low);
    limits_ = meaning.limits_of({std::isinf(stated.low) ? value_of(levels.low) : stated.low,
                                 std::isinf(stated.high) ? value_of(levels.high) : stated.high});
    return levels;
}

void Colouriser::draw_scale(const SampleMeaning& meaning, double near, double far, const SegdepthImage& colour) {
    const std::optional<DepthScale> metres = meaning.metric_scale();
    if (!metres) {
        warn_("scale",
              "distances are not known, so the scale shows sample values. For metres, give depth_unit, or "
              "znear and zfar for inverse depth");
    }
    const auto number_at = [&](double share) {
        const double value = value_of(std::lerp(near, far, share));
        return metres ? distance_of(*metres, meaning.upright(value)) : value;
    };
    Plane<Rgb8> strip(colour.width, scale_bar_height(colour.width));
    draw_scale_bar(ramp_, scale_labels(colour.width, number_at, metres ? "m" : ""), strip.view());
    for (int y = 0; y < strip.height(); ++y) write_colours(strip.row(y), values_.height() + y, colour);
}

}  // namespace segdepth
