// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/convert/value_fitter.h"

#include <limits>
#include <string>

#include "base/number_text.h"

namespace segdepth {
namespace {

constexpr double kGreatestHalf = 65504;

Interval range_of(SampleType type) {
    if (!type.is_float) return {0, type.full_scale()};
    const double most = type.bit_depth == 16 ? kGreatestHalf : std::numeric_limits<float>::max();
    return {-most, most};
}

double hole_of(const SampleMeaning& meaning) {
    if (!meaning.holes.empty()) return meaning.holes.front();
    return meaning.type.is_float ? std::numeric_limits<double>::quiet_NaN() : 0;
}

}  // namespace

ValueFitter::ValueFitter(const ConversionPlan& plan, const ConvertSettings& settings)
    : plan_(plan),
      settings_(settings),
      held_(range_of(plan.to.type)),
      hole_(hole_of(plan.to)),
      on_full_scale_(plan.to.kind() == DepthKind::inverse || settings.from_limited_range),
      clips_(settings.overflow == Overflow::clip || (settings.overflow == Overflow::automatic && on_full_scale_)),
      must_be_whole_(plan.from.type.is_float && !plan.to.type.is_float && settings.to.unit == 0 && !on_full_scale_) {}

void ValueFitter::refuse_fraction(double value) {
    throw Error(Fault::invalid_argument, "the value " + number_text(value) +
                                             " is not whole, and would be rounded: give unit, such as 0.001 for "
                                             "millimetres, or normalize=1 for relative depth");
}

double ValueFitter::overflowed(double value) {
    if (std::isinf(value) && plan_.to.type.is_float && !settings_.holes) return value;
    if (overflows_++ == 0) first_overflow_ = value;
    if (settings_.overflow == Overflow::error) throw Error(Fault::invalid_argument, overflow_text());
    if (!clips_) return hole();
    const double end = std::clamp(value, held_.low, held_.high);
    return end == hole_ && !plan_.to.holes.empty() ? beside_hole(end) : end;
}

// A reading must not turn into a hole. Among floats a hole's value is so rare that the warning alone is enough.
double ValueFitter::beside_hole(double value) {
    ++moved_;
    if (plan_.to.type.is_float) return value;
    const bool up = hole_ == held_.low || (value >= hole_ && hole_ < held_.high);
    return hole_ + (up ? 1 : -1);
}

std::string ValueFitter::overflow_text() const {
    const std::string cause = "a reading comes to " + number_text(first_overflow_) + ", outside the output's " +
                              number_text(held_.low) + " to " + number_text(held_.high, 10) + ". ";
    if (settings_.normalise) return cause + "To keep such readings, give a wider low and high";
    if (plan_.through_distance && plan_.to.kind() == DepthKind::inverse) {
        return cause + "To keep such readings, give a wider znear and zfar";
    }
    if (settings_.from_limited_range) {
        return cause + "The video may be tagged wrongly: from_range=full takes its values as they are";
    }
    if (on_full_scale_) return cause + "To bring relative depth to the full scale, give normalize=1";
    return cause + "To keep such readings, give format=grayf32; to drop them, min or max";
}

void ValueFitter::report(WarnOnce& warn) const {
    const bool is_float = plan_.to.type.is_float;
    if (overflows_ > 0 && settings_.overflow == Overflow::automatic) {
        warn("overflow", std::to_string(overflows_) + " readings of a picture " +
                             (clips_ ? "were clipped: " : "became holes: ") + overflow_text());
    }
    if (holes_ > 0 && plan_.to.holes.empty() && !is_float) {
        warn("holes", "the output has no value for 'no reading', so holes became the reading 0; give invalid");
    }
    // On a full scale, one step at its very end is mere rounding.
    if (moved_ > 0 && (is_float || !on_full_scale_)) {
        warn("moved", std::to_string(moved_) + " readings of a picture come to " + number_text(hole_) +
                          ", the output's value for 'no reading', and " +
                          (is_float ? "now count as holes" : "were moved by one step") +
                          ". Choose another value with invalid, or name it in from_invalid if they are holes");
    }
}

}  // namespace segdepth
