// SPDX-License-Identifier: LGPL-2.1-or-later
// Floats, tolerances and several kinds of hole, through the C API.
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "support/streams.h"
#include "support/synthetic.h"

namespace segdepth::test {
namespace {

using FloatPlane = Plane<float>;

constexpr float kInf = std::numeric_limits<float>::infinity();
constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

std::vector<DepthPlane> sensor_video(int seed, int frames = 3) {
    std::vector<DepthPlane> video;
    for (int frame = 0; frame < frames; ++frame) {
        Random random(seed);
        DepthPlane& depth = video.emplace_back(synthetic_depth(random, 96, 64, 13, frame));
        Random noise(seed + frame + 1);
        add_noise(noise, depth, 6, 13);
        add_holes(noise, depth, 4);
    }
    return video;
}

template <class Convert>
std::vector<FloatPlane> as_floats(const std::vector<DepthPlane>& video, const Convert& convert) {
    std::vector<FloatPlane> floats;
    for (const DepthPlane& depth : video) {
        FloatPlane& plane = floats.emplace_back(depth.width(), depth.height());
        std::transform(depth.data(), depth.data() + depth.area(), plane.data(), convert);
    }
    return floats;
}

bool same_bits(float a, float b) { return std::bit_cast<std::uint32_t>(a) == std::bit_cast<std::uint32_t>(b); }

template <class T, class Holds>
void require_everywhere(const std::vector<Plane<T>>& source, const Stream& stream, const Holds& holds) {
    const std::vector<Plane<T>> decoded = decode_all<T>(stream);
    for (std::size_t frame = 0; frame < source.size(); ++frame) {
        for (std::size_t i = 0; i < source[frame].area(); ++i) REQUIRE(holds(source[frame][i], decoded[frame][i]));
    }
}

struct StatedTolerance {
    const char* text;
    double (*millimetres)(double distance);
};

constexpr std::array<StatedTolerance, 6> kTolerances{{
    {"9mm", [](double) { return 9.0; }},
    {"1%", [](double z) { return z / 100; }},
    {"0.01%", [](double z) { return z / 10000; }},
    {"50%", [](double z) { return z / 2; }},
    {"2mm + 0.5%", [](double z) { return 2 + z / 200; }},
    {"2mm@1m,20mm@5m", [](double z) { return std::clamp(2 + (z - 1000) * 18 / 4000, 2.0, 20.0); }},
}};

}  // namespace

TEST_LOOP(every_bit_of_every_float_is_kept, 12) {
    Random random(iteration);
    constexpr std::array kOdd{kNan, -kNan, kInf, -kInf, 0.F, -0.F, 1e-42F, 3.4e38F, -3.4e38F, 1e10F};
    const auto any_bits = [&] { return std::bit_cast<float>(static_cast<std::uint32_t>(random.next())); };
    const std::vector<FloatPlane> video = as_floats(sensor_video(iteration), [&](int value) {
        if (random.chance(0.02)) return iteration % 2 ? any_bits() : kOdd[random.between(0, kOdd.size() - 1)];
        if (iteration % 4 == 3) return any_bits();
        return iteration % 4 == 2 ? static_cast<float>(value) / 1000 : std::sqrt(static_cast<float>(value)) - 40;
    });
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.self_check = 1;
    require_everywhere(video, encode_all(settings, video), same_bits);
}

TEST(all_half_floats_come_back_as_halves) {
    DepthPlane halves(256, 256);
    for (std::size_t i = 0; i < halves.area(); ++i) halves[i] = i;
    SegdepthEncoderSettings settings = settings_like(halves);
    settings.is_float = 1;
    const Stream stream = encode_all<Sample>(settings, {halves});
    SegdepthInfo info;
    require_ok(segdepth_read_header(bytes_of(stream.header), &info));
    REQUIRE(info.float_bits == 16 && info.lossless && decode_all<Sample>(stream)[0] == halves);
}

TEST_LOOP(floats_made_from_integers_cost_what_those_do, 5) {
    const std::vector<DepthPlane> video = sensor_video(1);
    const std::vector<FloatPlane> floats = as_floats(video, [&](int sample) {
        const auto value = static_cast<float>(sample);
        const float half = std::ldexp(static_cast<float>(sample < 1024 ? sample : 1024 + sample % 1024),
                                      std::max(sample / 1024, 1) - 25);
        return std::array{value / 1000, value * 0.001F, value / 5000, sample ? value / 256 : kNan, half}[iteration];
    });
    const Stream stream = encode_all(settings_like(floats[0]), floats);
    REQUIRE(stream.size() < encode_all(settings_like(video[0]), video).size() * 101 / 100);
    require_everywhere(floats, stream, same_bits);
}

TEST(a_still_picture_of_exact_floats_is_predicted) {
    const FloatPlane still =
        as_floats(sensor_video(1), [](int value) { return std::sqrt(static_cast<float>(value)); })[0];
    const Stream stream = encode_all<float>(settings_like(still), {still, still});
    REQUIRE(stream.packets[1].size() < stream.packets[0].size() / 10);
}

TEST_LOOP(a_step_holds_over_any_range, 4) {
    std::vector<FloatPlane> video = as_floats(sensor_video(iteration, 4), [&](int value) {
        return static_cast<float>(value) * std::array{0.00077F, 0.077F, -770.F, 0.00077F}[iteration];
    });
    std::fill_n(video[2].data(), video[2].area() * 2 / 3, 1e10F);
    video[3][7] = 3e38F;
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.depth_step = 0.001;
    settings.max_error = iteration == 3 ? 2 : 0;
    settings.self_check = 1;
    const Stream stream = encode_all(settings, video);
    require_everywhere(video, stream, [&](double source, double decoded) {
        return std::fabs(decoded - source) <= (settings.max_error + 0.5) * 0.001 + std::fabs(source) * 0x1p-23;
    });
    REQUIRE(stream.packets[2].size() < stream.packets[1].size());
}

TEST_LOOP(with_a_step_infinities_become_nan_unless_they_are_named, 2) {
    const std::vector<FloatPlane> video = as_floats(sensor_video(1), [](int value) {
        return value % 50 == 0 ? kInf : value % 50 == 1 ? kNan : 1.F;
    });
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.depth_step = 0.5;
    if (iteration) settings.invalid_values = "inf";
    require_everywhere(video, encode_all(settings, video), [&](float source, float decoded) {
        return same_bits(decoded, source == kInf && !iteration ? kNan : source);
    });
}

TEST_LOOP(several_kinds_of_integer_hole_stay_apart_under_any_loss, 8) {
    std::vector<DepthPlane> video = sensor_video(iteration);
    Random random(iteration);
    for (DepthPlane& depth : video) {
        for (int x = 0; x < depth.width(); ++x) depth(x, 0) = depth(x, 1) = random.between(65530, 65535);
        for (int x = 0; x < depth.width(); ++x) depth(x, 9) = depth(x, 10) = random.between(995, 1005);
        add_holes(random, depth, 3, 65535);
    }
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.invalid_values = iteration < 4 ? "0,65535,1000" : "65535, 1000, 0";
    settings.self_check = 1;
    if (iteration % 4 == 1) settings.max_error = 4;
    if (iteration % 4 == 2) settings.qp = 60;
    if (iteration % 4 == 3) settings.tolerance = "4+1%";
    require_everywhere(video, encode_all(settings, video), [&](int source, int decoded) {
        const auto is_hole = [](int value) { return value == 0 || value == 65535 || value == 1000; };
        if (is_hole(source) || is_hole(decoded)) return source == decoded;
        return std::abs(source - decoded) <= std::array{0, 4, 65535, 4 + source / 100}[iteration % 4];
    });
}

TEST_LOOP(float_holes_stay_holes_and_readings_stay_readings, 3) {
    const std::vector<FloatPlane> video = as_floats(sensor_video(iteration), [&](int value) {
        return value == 0 ? 0 : value % 97 == 0 ? -1 : static_cast<float>(value - 4000) / 4001;
    });
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.depth_step = 0.001;
    settings.qp = 50;
    if (iteration == 1) settings.invalid = 0;
    if (iteration == 2) settings.invalid_values = "0,-1";
    require_everywhere(video, encode_all(settings, video), [&](float source, float decoded) {
        return (source == 0) == (decoded == 0) && (iteration < 2 || (source == -1) == (decoded == -1));
    });
}

TEST_LOOP(a_tolerance_holds_for_every_integer, 18) {
    const StatedTolerance& tolerance = kTolerances[iteration % 6];
    std::vector<DepthPlane> video(2, DepthPlane(256, 256));
    Random random(iteration);
    for (std::size_t i = 0; i < video[0].area(); ++i) {
        video[0][i] = i;
        video[1][i] = std::clamp<int>(static_cast<int>(i) + random.between(-40, 40), 0, 65535);
    }
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.tolerance = tolerance.text;
    settings.meaning.unit = 0.001;
    if (iteration / 6 == 1) settings.qp = 70;
    if (iteration / 6 == 2) settings.invalid = SEGDEPTH_INVALID_NONE;
    require_everywhere(video, encode_all(settings, video), [&](int source, int decoded) {
        if (iteration / 6 != 2 && (source == 0 || decoded == 0)) return source == decoded;
        return std::abs(source - decoded) <= tolerance.millimetres(source) + 1e-9;
    });
}

TEST_LOOP(a_tolerance_holds_for_every_float, 18) {
    const StatedTolerance& tolerance = kTolerances[iteration % 6];
    std::vector<FloatPlane> video = as_floats(sensor_video(iteration), [](int value) { return 0.00093F * value; });
    std::ranges::copy(std::array{kNan, kInf, -kInf, 1e10F, -2.F, 1e-20F, 700.F}, video[1].data());
    for (std::size_t i = 0; i < video[2].area(); ++i) video[2][i] *= 300;
    SegdepthEncoderSettings settings = settings_like(video[0]);
    settings.tolerance = tolerance.text;
    settings.meaning.unit = 1;
    settings.self_check = 1;
    if (iteration / 6 > 0) settings.qp = 50;
    if (iteration / 6 == 2) settings.depth_step = 0.001;
    require_everywhere(video, encode_all(settings, video), [&](float source, float decoded) {
        if (!std::isfinite(source) || source == 0 || decoded == 0) return same_bits(source, decoded);
        return 1000 * std::fabs(double{source} - decoded) <= tolerance.millimetres(1000.0 * std::fabs(source)) + 1e-9;
    });
}

TEST(a_percentage_costs_less_than_the_flat_bound_that_meets_it) {
    std::vector<DepthPlane> video = sensor_video(1);
    for (DepthPlane& depth : video) depth[0] = 150;
    SegdepthEncoderSettings flat = settings_like(video[0]);
    SegdepthEncoderSettings relative = flat;
    flat.max_error = 1;
    relative.tolerance = "1%";
    REQUIRE(encode_all(relative, video).size() < encode_all(flat, video).size() * 6 / 10);
}

TEST_LOOP(a_relative_qp_gives_one_quality_on_any_scale, 3) {
    Random random(1);
    const DepthPlane scene = synthetic_depth(random, 96, 64, 12);
    const auto [least, most] = std::minmax_element(scene.data(), scene.data() + scene.area());
    const auto range = static_cast<float>(*most - *least);
    const auto error_of = [&](float levels, float offset, bool relative) {
        const float scale = levels / range;
        const std::vector<FloatPlane> video = as_floats({scene}, [&](int value) { return offset + scale * value; });
        SegdepthEncoderSettings settings = settings_like(video[0]);
        settings.qp = 37;
        settings.relative_qp = relative;
        settings.depth_step = !relative || iteration == 0 ? 1 : 0;
        settings.self_check = 1;
        const FloatPlane decoded = decode_all<float>(encode_all(settings, video))[0];
        double sum = 0;
        for (std::size_t i = 0; i < scene.area(); ++i) sum += std::fabs(decoded[i] - video[0][i]) / levels;
        return sum;
    };
    const float levels = std::array{20000.F, 1e-4F, 3.F}[iteration];
    const double ratio = error_of(levels, iteration == 2 ? -50 : 0, true) / error_of(255, 1, false);
    REQUIRE(ratio > 0.7 && ratio < 1.4);
}

TEST(ultrafast_keeps_the_same_promises_with_another_coder) {
    const std::vector<DepthPlane> video = sensor_video(1);
    SegdepthEncoderSettings settings = settings_like(video[0]);
    const Stream fast = encode_all(settings, video);
    settings.preset = SEGDEPTH_PRESET_ULTRAFAST;
    const Stream ultrafast = encode_all(settings, video);
    REQUIRE(ultrafast.packets != fast.packets && decode_all<Sample>(ultrafast) == video);
    settings.tolerance = "1%";
    require_everywhere(video, encode_all(settings, video),
                       [](int source, int decoded) { return std::abs(source - decoded) <= source / 100; });
}

TEST(the_header_tells_what_is_guaranteed) {
    const std::vector<DepthPlane> video = sensor_video(1, 1);
    const auto info_of = [&](const SegdepthEncoderSettings& settings) {
        SegdepthInfo info;
        require_ok(segdepth_read_header(bytes_of(encode_all(settings, video).header), &info));
        return std::array{info.version, info.lossless, info.max_error, info.has_tolerance, info.limited_range};
    };
    SegdepthEncoderSettings settings = settings_like(video[0]);
    REQUIRE(info_of(settings) == std::array{2, 1, 0, 0, 0});
    settings.qp = 50;
    settings.limited_range = 1;
    REQUIRE(info_of(settings) == std::array{2, 0, -1, 0, 1});
    settings.max_error = 7;
    REQUIRE(info_of(settings) == std::array{2, 0, 7, 0, 1});
    settings.max_error = SEGDEPTH_UNSET;
    settings.tolerance = "0.2cm@1m,20mm@5m+1%";
    settings.meaning.unit = 0.0002;
    settings.invalid_values = "0,65535";
    REQUIRE(info_of(settings) == std::array{2, 0, -1, 1, 1});

    const Bytes header = encode_all(settings, video).header;
    std::array<char, SEGDEPTH_MAX_TEXT> text{};
    require_ok(segdepth_header_text(bytes_of(header), SEGDEPTH_TEXT_TOLERANCE, text.data(), text.size()));
    ck_assert_str_eq(text.data(), "2mm@1m,20mm@5m+1%");
    require_ok(segdepth_header_text(bytes_of(header), SEGDEPTH_TEXT_INVALID, text.data(), 8));
    ck_assert_str_eq(text.data(), "0,65535");
    ck_assert_int_eq(segdepth_header_text(bytes_of(header), SEGDEPTH_TEXT_INVALID, text.data(), 7),
                     SEGDEPTH_ERROR_ARGUMENT);
}

TEST(settings_that_cannot_be_kept_are_refused_by_name) {
    const auto refused = [](const char* tolerance, const char* invalid, const char* complaint) {
        SegdepthEncoderSettings settings = settings_like(DepthPlane(4, 4));
        settings.tolerance = tolerance;
        settings.invalid_values = invalid;
        EncoderHandle encoder;
        return segdepth_encoder_open(encoder.receiver(), &settings) == SEGDEPTH_ERROR_ARGUMENT &&
               last_error_has(complaint);
    };
    REQUIRE(refused("2mm", nullptr, "give `unit`"));
    REQUIRE(refused("1px", nullptr, "`kind`"));
    for (const char* text : {"two", "-1%", "1%+", "2,3", "2@1,3", "nan", "1 % 2", "2@"}) {
        REQUIRE(refused(text, nullptr, "`tolerance` takes"));
    }
    REQUIRE(refused("51%", nullptr, "0 to 50") && refused("5@1,2@9", nullptr, "not fall"));
    REQUIRE(refused("2@9,5@1", nullptr, "near to far"));
    for (const char* text : {"0,65536", "1.5", "-1", "inf"}) REQUIRE(refused(nullptr, text, "0 to 65535"));
    REQUIRE(refused(nullptr, "0;1", "commas") && refused(nullptr, "1,2,3,4,5,6,7,8,9", "at most 8"));
}

}  // namespace segdepth::test
