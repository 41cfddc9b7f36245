// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/sample_coder.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "encoder/samples/sample_encoder.h"
#include "support/hard_scenes.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr std::array kPresets = {Preset::fast, Preset::medium, Preset::slow};

// An encoder and a decoder in step. Every picture is checked against all that the settings promise.
struct Link {
    Link(int depth, int no_reading, SampleSettings chosen) : bit_depth(depth), invalid(no_reading), settings(chosen) {}

    [[nodiscard]] SampleContext context() const { return {bit_depth, invalid, decoded.view(), 2}; }

    std::size_t send(const DepthPlane& source) {
        DepthPlane kept(source.width(), source.height());
        DepthPlane read = kept;
        bytes = encode_samples(source.view(), context(), settings, writer, kept.view());
        decode_samples(bytes, context(), reader, read.view());
        REQUIRE(read == kept && !reader.miscoded());
        for (std::size_t i = 0; i < source.area(); ++i) {
            REQUIRE((read[i] == invalid) == (source[i] == invalid));
            REQUIRE(read[i] >> bit_depth == 0);
            REQUIRE(settings.max_error < 0 || std::abs(read[i] - source[i]) <= settings.max_error);
        }
        decoded = read;
        return bytes.size();
    }

    int bit_depth;
    int invalid;
    SampleSettings settings;
    SampleHistory writer;
    SampleHistory reader;
    DepthPlane decoded;
    Bytes bytes;
};

DepthPlane sensor_depth(std::uint64_t seed, int width, int height, int shift = 0) {
    Random scene(seed);
    DepthPlane depth = synthetic_depth(scene, width, height, 10, shift);
    Random noise(seed + shift + 1);
    add_noise(noise, depth, 1, 10);
    add_holes(scene, depth, 4);
    return depth;
}

DepthPlane any_depth(Random& random, int width, int height, int bit_depth, int invalid) {
    const int top = (1 << bit_depth) - 1;
    const int kind = random.between(0, 5);
    DepthPlane depth =
        kind == 0 ? noise_depth(random, width, height, bit_depth) : synthetic_depth(random, width, height, bit_depth);
    if (kind == 1) add_noise(random, depth, random.between(1, 30), bit_depth);
    for (std::size_t i = 0; i < depth.area(); ++i) {
        if (kind == 2) depth[i] = static_cast<Sample>(depth[i] > top / 2 ? top : 0);
        if (kind == 3) depth[i] = static_cast<Sample>(std::clamp(invalid + depth[i] * 16 / top - 8, 0, top));
        if (kind == 4) depth[i] = static_cast<Sample>(depth[i] / 23 * 23);
    }
    if (invalid >= 0 && random.chance(0.6))
        add_holes(random, depth, random.between(1, 9), static_cast<Sample>(invalid));
    return depth;
}

SampleSettings any_settings(Random& random) {
    const int bound = std::array{0, 0, 1, 2, 7, 300, 70000, -1}[random.between(0, 7)];
    const double lambda = random.chance(0.5) ? 0 : std::ldexp(1.0, random.between(-5, 32));
    return {kPresets[random.between(0, 2)], bound, lambda, random.chance(0.4)};
}

// For a slice of 10 bits whose invalid value is 0.
void require_safe_when_damaged(Random& random, Bytes bytes, const DepthPlane& previous, SampleHistory history) {
    bytes[random.next() % bytes.size()] ^= random.between(1, 255);
    if (random.chance(0.3)) bytes.resize(random.next() % bytes.size());
    DepthPlane decoded = previous;
    try {
        decode_samples(bytes, {10, 0, previous.view(), 2}, history, decoded.view());
        for (std::size_t i = 0; i < decoded.area(); ++i) REQUIRE(decoded[i] < 1024);
    } catch (const Error& error) {
        REQUIRE(error.fault() == Fault::damaged || error.fault() == Fault::unsupported);
    }
}

TEST_LOOP(keeps_its_promises_for_any_pictures_and_settings, 30) {
    Random random(iteration);
    for (int clip = 0; clip < 12; ++clip) {
        const int width = random.between(1, random.chance(0.3) ? 3 : 70);
        const int height = random.between(1, random.chance(0.3) ? 3 : 40);
        const int bit_depth = random.between(8, 16);
        const int top = (1 << bit_depth) - 1;
        const int invalid = std::array{-1, 0, top, random.between(1, top - 1)}[random.between(0, 3)];
        Link link(bit_depth, invalid, any_settings(random));
        DepthPlane source = any_depth(random, width, height, bit_depth, invalid);
        for (int picture = 0; picture < 5; ++picture) {
            link.send(source);
            if (random.chance(0.3)) link.settings = any_settings(random);
            const DepthPlane next = any_depth(random, width, height, bit_depth, invalid);
            const int rows = random.chance(0.5) ? height : random.between(0, height);
            copy(next.view().rows(0, rows), source.view());
            // Another coder may have made the previous picture, with values that the table has never seen.
            if (random.chance(0.2)) link.decoded = any_depth(random, width, height, bit_depth, invalid);
        }
    }
}

// Every value is in use, so ranks are values, and a plane through the corner lies at twice its side's value.
TEST_LOOP(a_rank_comes_back_however_far_it_is_from_its_prediction, 2) {
    for (const int distance : {65536, 65537, 65538, 65539, 65540, 100000, 131069, 131070}) {
        DepthPlane source(256, 256);
        for (std::size_t i = 0; i < source.area(); ++i) source[i] = static_cast<Sample>(i);
        const int side = (distance + 1) / 2;
        source(99, 100) = source(100, 99) = static_cast<Sample>(side);
        source(99, 99) = static_cast<Sample>(2 * side - distance);
        source(100, 100) = 0;
        for (std::size_t i = 0; i < source.area() && iteration == 1; ++i) source[i] ^= 65535;
        Link(16, -1, {Preset::fast}).send(source);
        Link(16, -1, {.ultrafast = true}).send(source);
    }
}

TEST_LOOP(lossy_coding_of_hard_scenes_stays_near_its_lambda, 4) {
    for (int trial = 0; trial < 50; ++trial) {
        Chooser choose({}, 50 * iteration + trial);
        const double lambda = std::ldexp(1.0, choose.between(-4, 24));
        Link link(16, choose.among({-1, 0, 65535}), {kPresets[trial % 3], -1, lambda});
        HardScene scene(choose, 40, 24, 65535, link.invalid);
        for (int picture = 0; picture < 3; ++picture, scene.change(choose)) {
            const DepthPlane source = scene.depth();
            link.send(source);
            REQUIRE(mean_squared_error(source.view(), link.decoded.view()) <= 16 * lambda);
        }
    }
}

TEST_LOOP(codes_a_picture_that_is_all_holes, 3) {
    Link link(16, 0, {kPresets[iteration], iteration});
    ck_assert_uint_lt(link.send(DepthPlane(64, 48, 0)), 24);
    link.send(sensor_depth(1, 64, 48));
}

TEST_LOOP(noise_grows_by_at_most_two_percent, 9) {
    const int bit_depth = 8 + iteration;
    Random random(iteration);
    for (const int side : {16, 128}) {
        Link link(bit_depth, 0, {kPresets[iteration % 3]});
        ck_assert_uint_le(link.send(noise_depth(random, side, side, bit_depth)) * 8,
                          side * side * bit_depth * 102 / 100);
    }
}

TEST_LOOP(regular_patterns_are_not_taken_for_noise, 3) {
    DepthPlane pattern(128, 128);
    for (int y = 0; y < 128; ++y) {
        for (int x = 0; x < 128; ++x) pattern(x, y) = std::array{x + y, x, y}[iteration] % 2 == 0 ? 9 : 60000;
    }
    for (const Preset preset : kPresets) ck_assert_uint_lt(Link(16, 0, {preset}).send(pattern), 400);
}

TEST_LOOP(sparse_values_cost_little_more_than_dense_ones, 3) {
    const DepthPlane dense = sensor_depth(2, 128, 96);
    DepthPlane sparse = dense;
    for (std::size_t i = 0; i < sparse.area(); ++i) sparse[i] = static_cast<Sample>(dense[i] * (dense[i] + 900) / 31);
    const SampleSettings settings{kPresets[iteration]};
    ck_assert_uint_lt(Link(16, 0, settings).send(sparse), Link(16, 0, settings).send(dense) * 11 / 10);
}

TEST(fast_codes_grain_within_a_bit_of_its_entropy) {
    Random random(1);
    DepthPlane source(160, 120);
    for (int y = 0; y < 120; ++y) {
        for (int x = 0; x < 160; ++x) source(x, y) = static_cast<Sample>(900 + 3 * x + 2 * y + random.between(0, 15));
    }
    ck_assert_uint_lt(Link(16, 0, {Preset::fast}).send(source) * 8, source.area() * 48 / 10);
}

// Strips of every width, a last one that is cut short, and fewer rows than strips.
TEST_LOOP(ultrafast_codes_slices_of_any_shape, 3) {
    Random random(iteration);
    for (const int width : {16, 127, 128, 129, 257, 640, 1000}) {
        Link link(16, 0, {.max_error = iteration, .ultrafast = true});
        const int height = random.between(12, 45);
        for (int picture = 0; picture < 2; ++picture) {
            link.send(sensor_depth(width, width, height, picture));
            REQUIRE(link.bytes[0] == 16 || width == 16);
        }
    }
}

DepthPlane smooth_depth(std::uint64_t seed, int width, int height, int shift) {
    Random scene(seed);
    DepthPlane depth = synthetic_depth(scene, width, height, 8, shift);
    add_holes(scene, depth, 4);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) depth(x, y) += depth(x, y) != 0 ? (x * (y + shift + 40) + 50 * y) / 200 : 0;
    }
    return depth;
}

// The last picture keeps its upper half, and so has still blocks.
TEST_LOOP(smooth_slices_take_the_wavefront_coders, 2) {
    for (const int width : {70, 257, 300}) {
        Link link(16, 0, {kPresets[iteration]});
        const int height = 9000 / width + 8;
        for (int picture = 0; picture < 3; ++picture) link.send(smooth_depth(width, width, height, picture));
        ck_assert_int_eq(link.bytes[0], 16 + iteration);
        DepthPlane source = smooth_depth(width, width, height, 3);
        copy(link.decoded.view().rows(0, height / 2), source.view());
        link.send(source);
    }
}

TEST_LOOP(damaged_wavefront_slices_decode_in_range_or_are_refused, 2) {
    Random random(iteration);
    Link link(10, 0, {kPresets[iteration]});
    link.send(smooth_depth(1, 130, 64, 0));
    const SampleHistory history = link.reader;
    const DepthPlane previous = link.decoded;
    link.send(smooth_depth(1, 130, 64, 1));
    ck_assert_int_eq(link.bytes[0], 16 + iteration);
    for (int trial = 0; trial < 20; ++trial) require_safe_when_damaged(random, link.bytes, previous, history);
}

TEST(slower_presets_are_smaller) {
    const auto size = [](Preset preset) { return Link(16, 0, {preset}).send(sensor_depth(3, 160, 120)); };
    ck_assert_uint_lt(size(Preset::medium), size(Preset::fast));
    ck_assert_uint_lt(size(Preset::slow), size(Preset::medium));
}

TEST_LOOP(a_lossless_key_picture_is_never_larger_for_a_network, 10) {
    Chooser choose({}, iteration);
    const DepthPlane source = HardScene(choose, 64, 48, 4095, 0).depth();
    const std::size_t counted = Link(16, 0, {Preset::fast}).send(source);
    for (const Preset preset : {Preset::medium, Preset::slow})
        ck_assert_uint_le(Link(16, 0, {preset}).send(source), counted);
}

// It is wide enough for the choice of method to be made on bands of it.
TEST_LOOP(a_wide_slice_keeps_its_bound, 3) {
    Link link(16, 0, {Preset::fast, 1 << (2 * iteration)});
    for (int picture = 0; picture < 3; ++picture) link.send(sensor_depth(iteration, 401, 30, picture));
}

TEST_LOOP(a_still_scene_costs_a_byte_and_does_not_flicker, 9) {
    const std::array<SampleSettings, 3> modes = {{{{}, 0, 0}, {{}, 3, 0}, {{}, -1, 20}}};
    Link link(16, 0, modes[iteration / 3]);
    link.settings.preset = kPresets[iteration % 3];
    const DepthPlane source = sensor_depth(4, 96, 64);
    link.send(source);
    const DepthPlane first = link.decoded;
    for (int i = 0; i < 3; ++i) {
        ck_assert_uint_eq(link.send(source), 1);
        REQUIRE(link.decoded == first);
    }
}

TEST_LOOP(a_small_change_costs_little, 6) {
    Link link(16, 0, {kPresets[iteration % 3], iteration / 3});
    DepthPlane source = sensor_depth(5, 160, 128);
    const std::size_t whole = link.send(source);
    source(70, 70) += 40;
    ck_assert_uint_lt(link.send(source), whole / 20);
}

TEST_LOOP(a_bound_holds_through_a_slow_drift, 3) {
    Link link(16, 0, {kPresets[iteration], 4});
    DepthPlane source = sensor_depth(6, 48, 32);
    for (int picture = 0; picture < 40; ++picture) {
        link.send(source);
        for (std::size_t i = 0; i < source.area(); ++i) source[i] += source[i] != 0 ? 1 : 0;
    }
}

TEST_LOOP(size_falls_and_error_rises_with_lambda, 2) {
    const DepthPlane source = sensor_depth(7, 128, 96);
    std::size_t last_size = SIZE_MAX;
    double last_error = -1;
    for (const double lambda : {0.01, 0.4, 1.6, 6.4, 25.0, 100.0, 400.0}) {
        Link link(16, 0, {kPresets[iteration], -1, lambda});
        const std::size_t size = link.send(source);
        const double error = mean_squared_error(source.view(), link.decoded.view());
        ck_assert_uint_lt(size, last_size);
        REQUIRE(last_error < 0 ? error == 0 : error > last_error);
        last_size = size;
        last_error = error;
    }
}

TEST_LOOP(lambda_beats_a_bound_of_the_same_error, 3) {
    const DepthPlane source = sensor_depth(8, 128, 96);
    Link bounded(16, 0, {Preset::medium, 2 << iteration});
    const std::size_t size = bounded.send(source);
    const double error = mean_squared_error(source.view(), bounded.decoded.view());
    std::size_t best = SIZE_MAX;
    for (int step = 0; step < 30; ++step) {
        Link link(16, 0, {Preset::medium, -1, 2 * std::pow(1.26, step)});
        const std::size_t candidate = link.send(source);
        if (mean_squared_error(source.view(), link.decoded.view()) <= error) best = std::min(best, candidate);
    }
    ck_assert_uint_lt(best, size);
}

TEST_LOOP(a_step_gains_no_depths_in_between, 6) {
    Random random(iteration);
    DepthPlane source(90, 70);
    for (int y = 0; y < 70; ++y) {
        for (int x = 0; x < 90; ++x)
            source(x, y) = static_cast<Sample>((x * x + y * y < 3000 ? 1000 : 1400) + random.between(-4, 4));
    }
    Link link(16, 0, {kPresets[iteration % 3], -1, iteration < 3 ? 30.0 : 1000.0});
    link.send(source);
    ck_assert_int_lt(largest_difference(source.view(), link.decoded.view()), 40);
}

TEST(a_copied_history_goes_its_own_way) {
    Link link(16, 0, {});
    link.send(sensor_depth(9, 64, 48));
    SampleHistory trial = link.writer;
    DepthPlane scratch(64, 48);
    const DepthPlane next = sensor_depth(9, 64, 48, 2);
    const Bytes tried = encode_samples(next.view(), link.context(), link.settings, trial, scratch.view());
    link.send(next);
    REQUIRE(link.bytes == tried);
}

TEST_LOOP(damaged_slices_decode_in_range_or_are_refused, 10) {
    Random random(iteration);
    for (int trial = 0; trial < 20; ++trial) {
        Link link(10, 0, any_settings(random));
        link.send(sensor_depth(trial, 40, 24));
        const SampleHistory history = link.reader;
        const DepthPlane previous = link.decoded;
        link.send(sensor_depth(trial, 40, 24, 3));
        require_safe_when_damaged(random, link.bytes, previous, history);
    }
}

TEST(refuses_what_no_encoder_writes) {
    SampleHistory history;
    DepthPlane decoded(4, 4);
    const auto decode = [&](const Bytes& bytes) { decode_samples(bytes, {}, history, decoded.view()); };
    REQUIRE_FAULT(Fault::damaged, decode({}));
    REQUIRE_FAULT(Fault::damaged, decode({0}));        // a repeat without a previous picture
    REQUIRE_FAULT(Fault::damaged, decode({1, 7, 0}));  // packed samples that end early
    REQUIRE_FAULT(Fault::unsupported, decode({14}));
    REQUIRE_FAULT(Fault::unsupported, decode({16}));  // a wavefront slice in version 1
    REQUIRE_FAULT(Fault::unsupported, decode({17}));
    const DepthPlane deep(4, 4, 256);
    REQUIRE_FAULT(Fault::invalid_argument, encode_samples(deep.view(), {}, {}, history, decoded.view()));
}

TEST_LOOP(masks_round_trip, 20) {
    Random random(iteration);
    const int width = random.between(1, 90);
    const int height = random.between(1, 50);
    DepthPlane previous;
    DepthPlane source(width, height, 5);
    for (int picture = 0; picture < 4; ++picture) {
        add_holes(random, source, random.between(0, 6), 7);
        for (std::size_t i = 0; i < source.area(); ++i) source[i] ^= random.chance(iteration % 3 * 0.1) ? 2 : 0;
        const SampleContext context{8, 7, previous.view()};
        Plane<std::uint8_t> holes(width, height, 9);
        decode_mask(encode_mask(source.view(), context), context, holes.view());
        for (std::size_t i = 0; i < source.area(); ++i) REQUIRE(holes[i] == (source[i] == 7 ? 1 : 0));
        previous = source;
    }
}

TEST(an_empty_or_repeated_mask_is_free) {
    const DepthPlane source = sensor_depth(10, 64, 48);
    REQUIRE(encode_mask(source.view(), {16, 65535, {}}).empty());
    REQUIRE(encode_mask(source.view(), {16, -1, {}}).empty());
    ck_assert_uint_eq(encode_mask(source.view(), {16, 0, source.view()}).size(), 1);
}

}  // namespace
}  // namespace segdepth::test
