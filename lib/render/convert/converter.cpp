// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/convert/converter.h"

#include <cmath>
#include <limits>
#include <string>
#include <utility>

#include "image/image.h"
#include "render/convert/value_fitter.h"

namespace segdepth {
namespace {

constexpr float kHole = std::numeric_limits<float>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Video range is 16 to 235, shifted up above 8 bits (ITU-R BT.709 and BT.2100).
double expanded(double value, SampleType type) {
    const double step = 1 << (type.bit_depth - 8);
    return (value - 16 * step) * type.full_scale() / (219 * step);
}

// A limit such as 1.1 m must keep the float that was written as 1.1, which lies just beyond it.
Interval with_slack(Interval interval) {
    constexpr double kSlack = std::numeric_limits<float>::epsilon();
    const auto slack = [](double end) { return std::isinf(end) ? 0 : std::abs(end) * kSlack; };
    return {interval.low - slack(interval.low), interval.high + slack(interval.high)};
}

// Everything but the few readings that lie farther from the bulk than the bulk is wide.
std::optional<Interval> range_without_outliers(const Plane<float>& values, const SampleMeaning& meaning) {
    const std::vector<float> sorted = sorted_readings(values, meaning);
    if (sorted.empty()) return std::nullopt;
    const std::size_t tail = sorted.size() / 1000;
    Interval range{sorted[tail], sorted[sorted.size() - 1 - tail]};
    const Interval fence =
        range.span() > 0 ? Interval{range.low - range.span(), range.high + range.span()} : kUnlimited;
    for (std::size_t i = 0; i < values.area(); ++i) {
        const double value = values[i];
        if (!std::isfinite(value) || value < fence.low || value > fence.high) continue;
        range = {std::min(range.low, value), std::max(range.high, value)};
    }
    return range;
}

// Takes a reading to the output's scale, neither rounded nor limited.
class SampleConversion {
public:
    SampleConversion(const ConversionPlan& plan, std::optional<Interval> normalised) : factor_(plan.factor) {
        if (plan.from.near_zero && !normalised) mirror_ = plan.from.upright(0);
        if (plan.through_distance) {
            from_ = plan.from.metric_scale();
            to_ = plan.to.metric_scale();
        } else if (normalised) {
            reciprocal_ = plan.from.kind() == DepthKind::distance;
            const double low = nearness(normalised->low);
            const double high = nearness(normalised->high);
            origin_ = plan.from.larger_is_farther() ? high : low;
            const double near = plan.from.larger_is_farther() ? low : high;
            factor_ = near != origin_ ? plan.to.type.full_scale() / (near - origin_) : 0;
        }
    }

    double operator()(double value) const {
        if (mirror_) value = *mirror_ - value;
        if (!from_ || !to_) return (nearness(value) - origin_) * factor_;
        const double inverse = from_->inverse_depth(value);
        return to_->reciprocal() && inverse == 0 ? kInfinity : to_->sample(inverse);
    }

private:
    [[nodiscard]] double nearness(double value) const { return reciprocal_ ? 1 / value : value; }

    std::optional<double> mirror_;
    std::optional<DepthScale> from_;
    std::optional<DepthScale> to_;
    bool reciprocal_ = false;
    double origin_ = 0;
    double factor_;
};

void check_output(const ConversionPlan& plan, const ConvertSettings& settings, const SegdepthImage& input,
                  const SegdepthImage& output) {
    check_image(output);
    if (output.width != input.width || output.height != input.height) {
        throw Error(Fault::invalid_argument, "the output must have the input's size. Did that size change?");
    }
    const bool is_rgb = settings.pack && !settings.pack->uses('y');
    if (output.model != (is_rgb ? SEGDEPTH_MODEL_RGB : SEGDEPTH_MODEL_GREY) ||
        sample_type_of(output) != (settings.pack ? SampleType{} : plan.to.type)) {
        throw Error(Fault::invalid_argument, "the output's format does not suit the input's; name one with format");
    }
}

}  // namespace

Converter::Converter(ConvertSettings settings, SegdepthWarner warner) : settings_(std::move(settings)), warn_(warner) {
    check_settings(settings_);
}

void Converter::convert(const SegdepthDepthMap& input, ByteSpan header, const SegdepthDepthMap& output) {
    check_image(input.image);
    ConversionPlan plan = plan_conversion(settings_, input.image, header);
    check_output(plan, settings_, input.image, output.image);
    if (settings_.unpack) {
        settings_.unpack->unpack(input, values_);
    } else {
        read_values(input.image, values_);
    }
    mark_holes(plan);
    plan.from.holes.clear();  // they are not numbers now, and an expanded reading may have taken their value

    const SampleConversion map(plan, settings_.normalise ? std::optional(widen_range(plan.from)) : std::nullopt);
    ValueFitter fitter(plan, settings_);
    // A sky at infinity stays what it was wherever the output can say so.
    const bool keeps_infinity =
        plan.to.type.is_float && !settings_.holes && !settings_.normalise && !plan.through_distance;
    std::vector<double> row(values_.width());
    for (int y = 0; y < values_.height(); ++y) {
        for (int x = 0; x < values_.width(); ++x) {
            const float value = values_(x, y);
            if (std::isfinite(value)) {
                row[x] = fitter.reading(map(value));
            } else {
                row[x] = keeps_infinity && std::isinf(value) ? value : fitter.hole();
            }
        }
        write_row(row, y, output);
    }
    fitter.report(warn_);
}

// Leaves only the readings finite, expanded from video range if need be.
void Converter::mark_holes(const ConversionPlan& plan) {
    const SampleMeaning& from = plan.from;
    const Interval kept = with_slack(from.values_within(settings_.kept));
    const bool needs_reciprocal = from.kind() == DepthKind::distance && (plan.through_distance || settings_.normalise);
    std::size_t readings = 0;
    std::size_t cut_off = 0;
    for (std::size_t i = 0; i < values_.area(); ++i) {
        float& value = values_[i];
        if (!from.is_reading(value) || (needs_reciprocal && value <= 0)) {
            if (std::isfinite(value)) value = kHole;
            continue;
        }
        if (settings_.from_limited_range) value = static_cast<float>(expanded(value, from.type));
        ++readings;
        if (value >= kept.low && value <= kept.high) continue;
        value = kHole;
        ++cut_off;
    }
    if (cut_off > 0 && cut_off == readings) {
        warn_("cut-off",
              std::string("min and max leave no reading in a picture. They count ") +
                  (from.metric_scale() ? "metres" : "the input's own values, unless from_unit makes them metres"));
    }
}

// The range never narrows, so a value gets another sample only when a picture would not fit otherwise.
Interval Converter::widen_range(const SampleMeaning& from) {
    const Interval stated = from.values_within(settings_.normalised);
    if (from.kind() == DepthKind::distance && (std::isfinite(stated.low) ? stated.low : stated.high) <= 0) {
        throw Error(Fault::invalid_argument, "for distances, low and high must be above 0");
    }
    if (const std::optional<Interval> now = range_without_outliers(values_, from)) {
        const Interval before = seen_.value_or(*now);
        seen_ = {std::min(before.low, now->low), std::max(before.high, now->high)};
    }
    if (!seen_) return {1, 1};  // there is no reading to map
    const Interval range{std::isfinite(stated.low) ? stated.low : std::min(seen_->low, stated.high),
                         std::isfinite(stated.high) ? stated.high : std::max(seen_->high, stated.low)};
    normalised_limits_ = from.limits_of(range);
    return range;
}

void Converter::write_row(const std::vector<double>& row, int y, const SegdepthDepthMap& output) {
    if (settings_.pack) {
        settings_.pack->pack_row(row, y, output);
    } else if (output.image.is_float) {
        floats_.assign(row.begin(), row.end());
        segdepth::write_row(output.image, 0, y, floats_.data());
    } else {
        samples_.assign(row.begin(), row.end());
        segdepth::write_row(output.image, 0, y, samples_.data());
    }
}

}  // namespace segdepth
