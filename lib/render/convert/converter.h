// SPDX-License-Identifier: LGPL-2.1-or-later
// Changes what depth samples mean. Whatever a reading loses beyond rounding is reported.
#pragma once

#include <optional>

#include "render/convert/conversion_plan.h"
#include "render/warn_once.h"

namespace segdepth {

class Converter {
public:
    Converter(ConvertSettings settings, SegdepthWarner warner);

    [[nodiscard]] const ConvertSettings& settings() const { return settings_; }

    void convert(const SegdepthDepthMap& input, ByteSpan header, const SegdepthDepthMap& output);

    // What the last picture was normalised over, measured as the settings' limits are.
    [[nodiscard]] std::optional<Interval> normalised_limits() const { return normalised_limits_; }

private:
    void mark_holes(const ConversionPlan& plan);
    Interval widen_range(const SampleMeaning& from);
    void write_row(const std::vector<double>& row, int y, const SegdepthDepthMap& output);

    ConvertSettings settings_;
    WarnOnce warn_;
    Plane<float> values_;
    std::optional<Interval> seen_;  // the input's values so far, but for outliers
    std::optional<Interval> normalised_limits_;
    std::vector<float> floats_;
    std::vector<Sample> samples_;
};

}  // namespace segdepth
