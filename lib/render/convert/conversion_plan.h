// SPDX-License-Identifier: LGPL-2.1-or-later
// Settles what a conversion's input and output mean, from settings that may leave most of it unsaid.
#pragma once

#include <limits>
#include <optional>

#include "render/convert/byte_packing.h"
#include "render/sample_meaning.h"

namespace segdepth {

enum class Overflow { automatic, hole, clip, error };

inline constexpr Interval kUnlimited{-std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};

// SegdepthConverterSettings explains the fields.
struct ConvertSettings {
    std::optional<BytePacking> unpack;
    DepthMeaning from;
    HoleValues from_holes;
    bool from_limited_range = false;
    bool from_near_zero = false;
    Interval kept = kUnlimited;

    DepthMeaning to;
    HoleValues holes;
    std::optional<SampleType> type;
    std::optional<BytePacking> pack;
    Overflow overflow = Overflow::automatic;
    bool normalise = false;
    Interval normalised = kUnlimited;

    double focal_baseline = 0;
    double disparity_offset = 0;
};

struct ConversionPlan {
    SampleMeaning from;
    SampleMeaning to;  // it has at most one value for holes
    std::optional<StreamHeader> source;
    bool through_distance = false;  // else values are only multiplied by `factor`, or normalised
    double factor = 1;
};

// Throws for settings that contradict each other.
void check_settings(const ConvertSettings& settings);

// It follows from the settings and the input's type alone, because hosts choose formats before they see a header.
SampleType output_type(const ConvertSettings& settings, SampleType input);

// Throws, naming the setting to add, if the input's meaning does not lead to the output's. Reads no samples.
ConversionPlan plan_conversion(const ConvertSettings& settings, const SegdepthImage& image, ByteSpan header);

// For an output of this size that is not packed.
StreamHeader output_header(const ConversionPlan& plan, int width, int height);

}  // namespace segdepth
