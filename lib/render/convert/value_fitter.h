// SPDX-License-Identifier: LGPL-2.1-or-later
// Fits one picture's converted values into the output's samples, and keeps account of what that costs.
#pragma once

#include <cmath>
#include <cstdint>

#include "render/convert/conversion_plan.h"
#include "render/warn_once.h"

namespace segdepth {

class ValueFitter {
public:
    // It keeps both references.
    ValueFitter(const ConversionPlan& plan, const ConvertSettings& settings);

    // Both return a value that the output's type holds.
    double reading(double value) {
        const double sample = plan_.to.type.is_float ? value : std::floor(value + 0.5);
        if (must_be_whole_ && sample != value) [[unlikely]] {
            refuse_fraction(value);
        }
        if (sample < held_.low || sample > held_.high) return overflowed(value);
        return sample == hole_ && !plan_.to.holes.empty() ? beside_hole(value) : sample;
    }
    double hole() {
        ++holes_;
        return hole_;
    }

    void report(WarnOnce& warn) const;

private:
    [[noreturn]] static void refuse_fraction(double value);
    double overflowed(double value);
    double beside_hole(double value);
    [[nodiscard]] std::string overflow_text() const;

    const ConversionPlan& plan_;
    const ConvertSettings& settings_;
    Interval held_;
    double hole_;
    bool on_full_scale_;  // the ends of the scale stand for "this near or nearer" and "this far or farther"
    bool clips_;
    bool must_be_whole_;  // nothing was said of a unit, so nobody has asked for rounding

    std::int64_t holes_ = 0;
    std::int64_t moved_ = 0;
    std::int64_t overflows_ = 0;
    double first_overflow_ = 0;
};

}  // namespace segdepth
