// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/value_plan.h"

#include <cmath>

#include "description/value_text.h"
#include "encoder/values/map_search.h"

namespace segdepth {
namespace {

constexpr int kLargestBound = 65535;
// A bound that reaches the picture coder saves more than one spent in rounding, since predictions then fall within it.
// Beyond this many samples either way, finer curves gain nothing.
constexpr int kCurveSlack = 7;

void check_setting(bool holds, const std::string& complaint) {
    if (!holds) throw Error(Fault::invalid_argument, complaint);
}

bool is_given(const char* text) { return text != nullptr && *text != 0; }

std::vector<float> stated_invalid(const SegdepthEncoderSettings& s) {
    if (is_given(s.invalid_values)) return parse_invalid_values(s.invalid_values);
    if (s.invalid == SEGDEPTH_INVALID_NONE) return {};
    check_setting(s.invalid >= 0, "`invalid` must be none or a value");
    return {static_cast<float>(s.invalid)};
}

void plan_invalid(std::vector<float> values, StreamHeader& header) {
    if (header.is_float()) std::erase_if(values, [](float value) { return !std::isfinite(value); });
    check_setting(std::ssize(values) <= kMaxOtherInvalid, "`invalid_values` takes at most 8 values");
    if (!header.is_float()) {
        PictureFormat& format = header.format;
        for (const double value : values) {
            check_setting(value >= 0 && value <= format.max_value() && value == std::floor(value),
                          "`invalid` must be none, or 0 to " + std::to_string(format.max_value()) + " for this " +
                              std::to_string(format.bit_depth) + "-bit input");
        }
        format.invalid = values.empty() ? -1 : static_cast<int>(values[0]);
        if (!values.empty()) values.erase(values.begin());
    }
    header.other_invalid = std::move(values);
}

Guarantee guarantee_for(const SegdepthEncoderSettings& s, const DepthMeaning& meaning) {
    if (!is_given(s.tolerance)) return {s.max_error < 0 && !is_lossy(s) ? 0 : s.max_error, {}};
    check_setting(s.max_error < 0, "`max_error` and `tolerance` both bound the error; keep one");
    ValueTolerance tolerance = parse_tolerance(s.tolerance, meaning);
    return {tolerance.empty() ? 0 : -1, std::move(tolerance)};
}

void plan_floats(const SegdepthEncoderSettings& s, StreamHeader& header, ValuePlan& plan, const Warn& warn) {
    const Guarantee& guarantee = header.guarantee;
    check_setting(s.depth_step == 0 || (s.depth_step >= kLeastStep && s.depth_step <= kGreatestStep),
                  "`depth_step` must be above 0");
    if (s.depth_step > 0) header.step = s.depth_step;
    if (is_given(s.tolerance) && (!is_lossy(s) || guarantee.tolerance.empty())) {
        if (s.depth_step > 0) warn("`tolerance` sets the precision here, so `depth_step` is not used");
        header.step = 0;
    }
    if (header.lossless()) header.float_bits = s.bit_depth == 16 ? 16 : 32;
    plan.lacks_step = header.step == 0 && (guarantee.empty() ? !s.relative_qp : guarantee.max_error > 0);

    // Sensors write 0 where they have no reading, and loss would blur it into small distances. In inverse depth it is
    // the far plane.
    const bool may_move_zero = guarantee.max_error != 0 && header.meaning.kind != DepthKind::inverse;
    if (plan.inherits_invalid && header.other_invalid.empty() && may_move_zero) header.other_invalid = {0};

    if (guarantee.tolerance.empty() || header.step == 0) return;
    // Half a step goes in rounding to the grid. Patches keep what such a bound cannot.
    const double steps = std::floor(guarantee.tolerance.at(0) / header.step - 0.5);
    const bool suffices = guarantee.tolerance.level() && steps >= 0 && steps < kLargestBound;
    plan.sample_bound = suffices ? static_cast<int>(steps) : kLargestBound;
}

void plan_integers(const SegdepthEncoderSettings& s, const StreamHeader& header, ValuePlan& plan) {
    check_setting(s.depth_step == 0,
                  "`depth_step` is for float input, and this is integer; use `max_error` to allow an error");
    const ValueTolerance& tolerance = header.guarantee.tolerance;
    if (tolerance.empty()) {
        // A guided layer knows only one kind of hole. Any bound keeps the picture coders from making one.
        if (plan.sample_bound < 0 && !header.other_invalid.empty()) plan.sample_bound = kLargestBound;
        return;
    }
    const auto whole = [&](int value) {
        return static_cast<int>(std::min<double>(tolerance.at(value), kLargestBound));
    };
    plan.sample_bound = whole(header.format.max_value());
    // With a qp the samples stay the values, so that it means what it always does, and patches keep the tolerance.
    if (whole(0) < plan.sample_bound && !is_lossy(s)) {
        plan.integer_map = integer_curve(value_format(header), tolerance, plan.slack);
    }
}

}  // namespace

ValuePlan plan_values(const SegdepthEncoderSettings& settings, StreamHeader& header, const Warn& warn) {
    ValuePlan plan;
    plan.slack = kCurveSlack;
    plan.inherits_invalid = settings.invalid == SEGDEPTH_INVALID_AUTO && !is_given(settings.invalid_values);
    const std::vector<float> invalid = plan.inherits_invalid ? std::vector<float>() : stated_invalid(settings);
    if (!plan.inherits_invalid) plan_invalid(invalid, header);
    header.limited_range = settings.limited_range != 0;
    header.guarantee = guarantee_for(settings, header.meaning);
    plan.sample_bound = header.guarantee.max_error;
    if (header.is_float()) {
        plan_floats(settings, header, plan, warn);
        // Programs that use a step have always been able to find every hole by testing for NaN.
        plan.only_nan = header.step > 0 && header.guarantee.tolerance.empty() &&
                        std::ranges::none_of(invalid, [](float value) { return std::isinf(value); });
    } else {
        plan_integers(settings, header, plan);
    }
    return plan;
}

}  // namespace segdepth
