// SPDX-License-Identifier: LGPL-2.1-or-later
#include "segdepth/tools.h"

#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "render/colour_map/colour_ramp.h"
#include "render/colour_map/scale_bar.h"
#include "render/colour_map/steady_range.h"
#include "support/images.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using ConverterHandle = Handle<SegdepthConverter, segdepth_converter_close>;

template <class T>
SegdepthDepthMap map_of(Plane<T>& plane) {
    SegdepthDepthMap map{};
    map.image = image_of(plane);
    return map;
}

template <class Out, class In>
Plane<Out> converted(Plane<In> input, const SegdepthMeaning& from, const SegdepthMeaning& to) {
    SegdepthConverterSettings settings;
    segdepth_converter_defaults(&settings);
    settings.from = from;
    settings.to = to;
    settings.focal = from.kind == SEGDEPTH_KIND_DISPARITY || to.kind == SEGDEPTH_KIND_DISPARITY ? 700 : 0;
    settings.baseline = settings.focal / 5000;
    settings.bit_depth = 8 * sizeof(Out);
    settings.is_float = std::is_floating_point_v<Out>;
    ConverterHandle converter;
    REQUIRE(segdepth_converter_open(&settings, converter.receiver()) == SEGDEPTH_OK);
    Plane<Out> output(input.width(), input.height());
    const SegdepthDepthMap source = map_of(input);
    const SegdepthDepthMap target = map_of(output);
    REQUIRE(segdepth_convert(converter, &source, &target) == SEGDEPTH_OK);
    return output;
}

// CIE L* of an sRGB colour.
double lightness(Rgb8 colour) {
    const auto linear = [](double code) {
        return code > 10 ? std::pow((code / 255 + 0.055) / 1.055, 2.4) : code / 255 / 12.92;
    };
    return 116 * std::cbrt(0.2126 * linear(colour[0]) + 0.7152 * linear(colour[1]) + 0.0722 * linear(colour[2])) - 16;
}

std::string joined(const std::vector<ScaleLabel>& labels) {
    std::string text;
    for (const ScaleLabel& label : labels) text += label.text + " ";
    return text;
}

TEST_LOOP(every_millimetre_survives_a_trip_through_floats, 3) {
    const SegdepthMeaning millimetres{SEGDEPTH_KIND_DISTANCE, 0.001, 0, 0};
    const std::array<SegdepthMeaning, 3> others{{{SEGDEPTH_KIND_DISTANCE, 1, 0, 0},
                                                 {SEGDEPTH_KIND_INVERSE, 0, 0.001, HUGE_VAL},
                                                 {SEGDEPTH_KIND_DISPARITY, 1, 0, 0}}};
    DepthPlane all(256, 256);
    std::iota(all.data(), all.data() + all.area(), 0);
    const Plane<float> floats = converted<float>(all, millimetres, others[iteration]);
    REQUIRE(std::isnan(floats[0]));
    REQUIRE(converted<Sample>(floats, others[iteration], millimetres) == all);
}

TEST(an_output_of_another_size_or_type_is_refused) {
    SegdepthConverterSettings settings;
    segdepth_converter_defaults(&settings);
    ConverterHandle converter;
    REQUIRE(segdepth_converter_open(&settings, converter.receiver()) == SEGDEPTH_OK);
    DepthPlane input(4, 4);
    DepthPlane small(4, 3);
    Plane<std::uint8_t> narrow(4, 4);
    const SegdepthDepthMap source = map_of(input);
    for (const SegdepthDepthMap& target : {map_of(small), map_of(narrow), SegdepthDepthMap{}}) {
        REQUIRE(segdepth_convert(converter, &source, &target) == SEGDEPTH_ERROR_ARGUMENT);
    }
    REQUIRE(segdepth_convert(converter, &source, nullptr) == SEGDEPTH_ERROR_ARGUMENT);
}

TEST_LOOP(lightness_rises_evenly_along_each_map, 3) {
    const ColourRamp ramp = colour_ramp(static_cast<SegdepthColourMap>(iteration));
    for (std::size_t i = 0; i < ramp.size(); ++i) {
        REQUIRE(std::abs(lightness(ramp[i]) - std::lerp(20.0, 92.0, i / 1023.0)) < 0.4);
    }
}

TEST(a_range_ignores_jitter_and_settles_after_a_change) {
    SteadyRange steady;
    steady.follow({10, 20});
    steady.follow({11, 18.5});
    REQUIRE(steady.range().value_or(Interval{}).low == 10 && steady.range().value_or(Interval{}).high == 20);
    double before = 20;
    for (int i = 0; i < 100; ++i) {
        steady.follow({10, 40});
        const Interval range = steady.range().value_or(Interval{});
        REQUIRE(range.low == 10 && range.high >= before && range.high < before + 1.3);
        before = range.high;
    }
    REQUIRE(before > 39 && before <= 40);
}

TEST(labels_are_round_and_stand_where_they_are_true) {
    REQUIRE(joined(scale_labels(
                640, [](double share) { return 0.8 + 3 * share; }, "m")) == "1m 1.5m 2m 2.5m 3m 3.5m ");
    const std::vector<ScaleLabel> inverse = scale_labels(
        640, [](double share) { return 1 / (1 - share); }, "");
    REQUIRE(inverse.size() >= 4);
    for (const ScaleLabel& label : inverse) REQUIRE(std::abs(640 * (1 - 1 / std::stod(label.text)) - label.x) <= 1.001);
    REQUIRE(scale_labels(
                640, [](double) { return 2.0; }, "m")
                .empty());
}

TEST(totals_weigh_each_picture_by_its_readings) {
    DepthPlane reference(4, 1, 100);
    DepthPlane off_by_one(4, 1, 101);
    DepthPlane mostly_holes(4, 1, 0);
    mostly_holes[0] = 104;
    SegdepthMetrics total{};
    for (DepthPlane* plane : {&off_by_one, &mostly_holes}) {
        const SegdepthDepthMap depth = map_of(*plane);
        const SegdepthDepthMap truth = map_of(reference);
        SegdepthMetrics metrics;
        REQUIRE(segdepth_compare(&depth, &truth, nullptr, &metrics) == SEGDEPTH_OK);
        REQUIRE(segdepth_add_metrics(&total, &metrics) == SEGDEPTH_OK);
    }
    REQUIRE(total.pixels == 8 && total.compared == 5 && total.holes_changed == 3);
    REQUIRE(total.rmse == 2 && total.mae == 1.6 && total.max == 4);
}

}  // namespace
}  // namespace segdepth::test
