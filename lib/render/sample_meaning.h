// SPDX-License-Identifier: LGPL-2.1-or-later
// What the samples of one depth picture stand for, gathered from its header and from what the user states.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include "description/description.h"
#include "model/depth_scale.h"
#include "segdepth/types.h"

namespace segdepth {

// Values that mean "no reading". Without a list, the choice is left to the header and the defaults.
using HoleValues = std::optional<std::vector<float>>;

// Reads null, "auto", "none" or numbers parted by ',' or '|'. `option` is its name in messages.
HoleValues parse_hole_values(const char* text, std::string_view option);

struct SampleType {
    int bit_depth = 8;  // integers unpacked from bytes may have up to 32
    bool is_float = false;

    [[nodiscard]] double full_scale() const { return is_float ? 1 : std::ldexp(1.0, bit_depth) - 1; }
    bool operator==(const SampleType&) const = default;
};

inline SampleType sample_type_of(const SegdepthImage& image) { return {image.bit_depth, image.is_float != 0}; }

struct Interval {
    double low = 0;
    double high = 0;

    [[nodiscard]] double span() const { return high - low; }
};

struct SampleMeaning {
    SampleType type;
    Camera camera;  // only its meaning and its terms for disparity count
    std::vector<float> holes;
    bool near_zero = false;  // inverse depth that counts down from its full scale

    [[nodiscard]] DepthKind kind() const { return camera.meaning.kind; }
    [[nodiscard]] bool larger_is_farther() const { return kind() == DepthKind::distance || near_zero; }
    [[nodiscard]] bool is_reading(float value) const {
        return std::isfinite(value) && std::ranges::find(holes, value) == holes.end();
    }

    // As DepthMeaning::unit, but with the defaults that are safe. It stays 0 for integer distances, which may as well
    // be millimetres as fifths of one.
    [[nodiscard]] double unit() const;

    // Takes a value to the usual direction of its kind, and back.
    [[nodiscard]] double upright(double value) const { return near_zero ? 1 / unit() - value : value; }

    // For upright values. Empty unless they tell distances in metres.
    [[nodiscard]] std::optional<DepthScale> metric_scale() const;

    // Users state limits in metres where distances are known, and else in values. Infinite ends stay open.
    [[nodiscard]] Interval values_within(Interval limits) const;
    [[nodiscard]] Interval limits_of(Interval values) const;
};

// Infinite where inverse depth is 0.
double distance_of(const DepthScale& scale, double value);

// As much of `header` as is still true of the image. Empty if there is no header.
std::optional<StreamHeader> current_header(ByteSpan header, const SegdepthImage& image);

// The header's meaning, if any, with every field replaced that `stated` knows. It has no holes yet.
SampleMeaning sample_meaning(SampleType type, const std::optional<StreamHeader>& header, DepthMeaning stated,
                             bool near_zero);

// The stated values; else the header's; else the usual ones for such samples.
std::vector<float> hole_values(const SampleMeaning& meaning, const std::optional<StreamHeader>& header,
                               const HoleValues& stated);

// The numbers that the image stores; a float holds each of them exactly.
void read_values(const SegdepthImage& image, Plane<float>& values);

// Up to a few thousand readings from all over the picture, in rising order. Empty only if there are none.
std::vector<float> sorted_readings(const Plane<float>& values, const SampleMeaning& meaning);

}  // namespace segdepth
