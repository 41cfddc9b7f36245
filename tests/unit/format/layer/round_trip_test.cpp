// SPDX-License-Identifier: LGPL-2.1-or-later
// Whole pictures through the encoder and the decoder.
#include "decoder/guided_layer.h"
#include "decoder/picture_decoder.h"
#include "encoder/control/picture_encoder.h"
#include "format/layer/layer_syntax.h"
#include "format/predict/view_warp.h"
#include "format/regions/surfaces/quantiser.h"
#include "format/slice/picture_store.h"
#include "format/slice/slice_painter.h"
#include "support/scenes.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

struct Trip {
    std::size_t bytes;
    Bytes base;
    DepthPlane picture;   // the base picture
    DepthPlane finished;  // with the colour, if it is used
    bool guided;
};

// An encoder and a decoder that must agree on every picture.
class Codec {
public:
    Codec(const PictureFormat& format, const PictureSettings& settings, int threads = 1)
        : format_(format), pool_(threads), encoder_(format, settings, pool_), decoder_(format, pool_) {}

    Trip code(const DepthPlane& depth, int qp, bool key = true, std::span<const ColourPicture> colour = {}) {
        const CodedPicture coded = encoder_.encode({depth.view(), colour, qp, key, key && !colour.empty(), {}});
        Trip trip{coded.base.size() + coded.guided.size(), coded.base, depth, {}, !coded.guided.empty()};
        copy(decoder_.decode(coded.base, key), trip.picture.view());
        REQUIRE(largest_difference(trip.picture.view(), coded.base_picture) == 0);
        trip.finished = trip.picture;
        if (trip.guided) finish_picture(format_, coded.guided, colour, trip.finished.view(), nullptr, pool_);
        if (coded.refinement) refinement_ = *coded.refinement;
        if (coded.refined) refine_picture(format_, refinement_, colour, filter_, trip.finished.view());
        REQUIRE(!(trip.guided || coded.refined) ||
                largest_difference(trip.finished.view(), coded.finished_picture) == 0);
        return trip;
    }

private:
    PictureFormat format_;
    ThreadPool pool_;
    RefinementFilter filter_{pool_};
    Refinement refinement_;
    PictureEncoder encoder_;
    PictureDecoder decoder_;
};

PictureSettings lossy(Preset preset, int max_error = -1, int slices = 0) {
    PictureSettings settings;
    settings.preset = preset;
    settings.max_error = max_error;
    settings.slices = slices;
    return settings;
}

DepthPlane frame_of(int seed, const PictureFormat& format, int shift) {
    Random random(seed);
    return synthetic_depth(random, format.width, format.height, format.bit_depth, shift);
}

TEST_LOOP(holes_and_bounds_hold_in_every_frame_of_any_video, 90) {
    Random random(iteration);
    const int bit_depth = random.between(8, 16);
    const PictureFormat format{random.between(1, 70), random.between(1, 60), 1, bit_depth, random.between(-1, 0), {}};
    const int max_error = random.chance(0.5) ? -1 : random.between(0, 12);
    const int qp = random.between(0, 60 + 6 * (bit_depth - 8));
    Codec codec(format, lossy(static_cast<Preset>(iteration % 3), max_error, random.between(0, 3)));
    for (int frame = 0; frame < 4; ++frame) {
        DepthPlane depth = frame_of(iteration, format, frame);
        if (random.chance(0.3)) add_noise(random, depth, 3, bit_depth);
        if (format.invalid == 0) add_holes(random, depth, 3);
        const Trip trip = codec.code(depth, qp, frame == 0);
        REQUIRE(max_error < 0 || largest_difference(trip.picture.view(), depth.view()) <= max_error);
        for (std::size_t i = 0; format.invalid == 0 && i < depth.area(); ++i)
            REQUIRE((depth[i] == 0) == (trip.picture[i] == 0));
    }
}

TEST(fast_codes_only_what_changes_before_a_still_camera) {
    const PictureFormat format{200, 150, 1, 8, -1, {}};
    Codec codec(format, lossy(Preset::fast));
    Random random(1);
    const auto noisy = [&] {
        DepthPlane depth = frame_of(1, format, 0);
        add_noise(random, depth, 1, 8);
        return depth;
    };
    const Trip key = codec.code(noisy(), 36);
    for (int frame = 0; frame < 3; ++frame) {
        const Trip still = codec.code(noisy(), 36, false);
        REQUIRE(still.picture == key.picture && still.bytes == 1);
    }

    DepthPlane entered = noisy();
    for (int y = 61; y < 75; ++y) std::fill_n(&entered(83, y), 13, 255);
    const Trip changed = codec.code(entered, 36, false);
    REQUIRE(changed.picture(90, 68) >= 250 && changed.bytes < key.bytes / 4);

    const DepthPlane last = noisy();
    const double coarse_error = mean_squared_error(key.picture.view(), last.view());
    REQUIRE(mean_squared_error(codec.code(last, 20, false).picture.view(), last.view()) < coarse_error);
}

TEST_LOOP(size_and_quality_follow_the_qp, 3) {
    const PictureFormat format{200, 150, 1, 8, -1, {}};
    const DepthPlane depth = frame_of(1, format, 0);
    std::size_t larger = SIZE_MAX;
    double smaller_error = 0;
    for (int qp = 12; qp <= 60; qp += 8) {
        const Trip trip = Codec(format, lossy(static_cast<Preset>(iteration))).code(depth, qp);
        const double error = mean_squared_error(trip.picture.view(), depth.view());
        REQUIRE(trip.bytes < larger && error > smaller_error);
        larger = trip.bytes;
        smaller_error = error;
    }
}

TEST_LOOP(a_sharp_step_gains_no_depths_between_its_sides, 12) {
    const PictureFormat format{96, 80, 1, 16, 0, {}};
    Random random(iteration);
    DepthPlane depth(format.width, format.height);
    for (int y = 0; y < format.height; ++y) {
        for (int x = 0; x < format.width; ++x)
            depth(x, y) = (x - 40) * (x - 40) + (y - 38) * (y - 38) < 700 ? 1000 + x : 3000 + y;
    }
    add_noise(random, depth, iteration % 2 * 6, 16);
    const Trip trip = Codec(format, lossy(static_cast<Preset>(iteration % 3))).code(depth, 30 + 4 * iteration);
    for (std::size_t i = 0; i < depth.area(); ++i) REQUIRE(trip.picture[i] < 1300 || trip.picture[i] > 2800);
}

TEST_LOOP(a_still_scene_is_free_and_steady, 3) {
    const PictureFormat format{120, 90, 1, 8, -1, {}};
    const DepthPlane depth = frame_of(2, format, 0);
    Codec codec(format, lossy(static_cast<Preset>(iteration)));
    const Trip first = codec.code(depth, 34);
    for (int frame = 1; frame < 4; ++frame) {
        const Trip trip = codec.code(depth, 34, false);
        REQUIRE(trip.bytes == 1 && trip.picture == first.picture);
    }
}

TEST_LOOP(a_moving_scene_costs_less_predicted, 3) {
    const PictureFormat format{200, 150, 1, 8, -1, {}};
    Codec codec(format, lossy(static_cast<Preset>(iteration)));
    const Trip first = codec.code(frame_of(3, format, 0), 34);
    REQUIRE(codec.code(frame_of(3, format, 3), 34, false).bytes < first.bytes * 3 / 4);
}

TEST(colour_that_shows_the_edges_saves_bytes) {
    const Scene scene = synthetic_scene(4, 240, 180);
    const Trip plain = Codec(scene.format, lossy(Preset::medium)).code(scene.depth, 34);
    const Trip guided = Codec(scene.format, lossy(Preset::medium)).code(scene.depth, 34, true, scene.colour);
    const auto error = [&](const DepthPlane& picture) {
        return mean_squared_error(picture.view(), scene.depth.view());
    };
    REQUIRE(guided.guided && guided.bytes < plain.bytes && error(guided.finished) < 1.2 * error(plain.finished));
    REQUIRE(error(guided.picture) > error(guided.finished));
}

TEST(a_view_that_its_neighbour_predicts_is_nearly_free) {
    PictureFormat format{200, 150, 2, 8, -1, {}};
    format.cameras = rectified_cameras(format);
    const PictureFormat one{200, 150, 1, 8, -1, {}};
    const DepthPlane left = frame_of(5, one, 0);
    WarpOrigins origins;
    DepthPlane right;
    warp_view(left.view(), ViewTransfer(format.cameras[0], format.cameras[1], {200, 150, 8, -1}), origins, right);
    DepthPlane both(200, 300);
    copy(left.view(), both.view().rows(0, 150));
    copy(right.view(), both.view().rows(150, 150));
    const std::size_t alone = Codec(one, lossy(Preset::medium)).code(left, 36).bytes;
    REQUIRE(Codec(format, lossy(Preset::medium)).code(both, 36).bytes < alone * 3 / 2);
}

TEST(a_small_picture_admits_few_slices) {
    const PictureFormat format{32, 64, 1, 8, -1, {}};
    std::vector<SlicePayload> slices;
    const Bytes base = Codec(format, lossy(Preset::fast, -1, 64)).code(frame_of(1, format, 0), 30).base;
    read_slices(format, read_layer_parts(format, base).slices, slices);
    REQUIRE(slices.size() == 3);
    Bytes four;
    for (int index = 0; index < 4; ++index) write_slice(format, {}, index == 3, four);
    REQUIRE_FAULT(Fault::damaged, read_slices(format, four, slices));
}

TEST(the_kind_of_depth_says_which_side_is_nearer) {
    PictureFormat format{1, 1, 1, 16, 0, {}};
    REQUIRE(!larger_is_nearer(format));
    format.meaning.kind = DepthKind::disparity;
    REQUIRE(larger_is_nearer(format));
    format = {1, 1, 1, 8, 0, {}};
    REQUIRE(larger_is_nearer(format));
    format.meaning.kind = DepthKind::distance;
    REQUIRE(!larger_is_nearer(format));
}

TEST_LOOP(threads_and_instruction_sets_change_nothing, 6) {
    Scene scene = synthetic_scene(iteration, 90, 70, 8, 2);
    scene.format.cameras = rectified_cameras(scene.format);
    const Scene next = synthetic_scene(iteration + 1, 90, 70, 8, 2);
    PictureSettings settings = lossy(static_cast<Preset>(iteration % 3), -1, 2);
    settings.tune = iteration < 3 ? Tune::depth : Tune::synthesis;
    const auto code = [&](int threads) {
        Codec codec(scene.format, settings, threads);
        const Trip first = codec.code(scene.depth, 30, true, scene.colour);
        const Trip second = codec.code(next.depth, 30, false);
        return std::tuple(first.bytes, first.base, first.finished, second.base, second.picture);
    };
    const auto expected = code(1);
    on_every_target([&] { REQUIRE(code(3) == expected); });
}

// Bumps count as flat within a cell, so in a thin strip a surface could grow without bound against them.
TEST_LOOP(a_thin_strip_does_not_ruin_its_picture, 12) {
    const PictureFormat format{240, 48, 1, 8, -1, {}};
    Random random(iteration);
    DepthPlane depth(format.width, format.height);
    for (int x = 0, edge = 45; x < format.width; ++x) {
        if (random.chance(0.1)) edge = random.between(42, 47);
        for (int y = 0; y < format.height; ++y) depth(x, y) = y < edge ? 250 - x / 3 : 150 + (y - edge) * (x % 90) / 9;
    }
    const int qp = 22 + iteration;
    const Trip trip = Codec(format, lossy(Preset::slow)).code(depth, qp);
    REQUIRE(mean_squared_error(trip.picture.view(), depth.view()) < lambda_of(qp) / 12);
}

TEST_LOOP(painting_matches_its_plain_twin, 12) {
    Random random(iteration);
    const PictureFormat format{random.between(1, 90), random.between(1, 40), 1, iteration % 2 == 0 ? 8 : 16, -1, {}};
    const DepthPlane prediction = frame_of(iteration, format, 0);
    RegionSlice slice;
    DepthPlane bands = frame_of(iteration + 1, format, 0);
    for (std::size_t i = 0; i < bands.area(); ++i) bands[i] >>= format.bit_depth - 2;
    slice.partition.assign(bands.view());
    slice.make_flat();
    for (Surface& surface : slice.surfaces) {
        surface.reference = random.between(0, 1);
        for (int term = 0; term < kTerms; ++term)
            surface.polynomial.terms[term] = random.uniform(-99, 99) / (1 + 40 * term * term);
    }
    for (int i = 0; i < 3; ++i) {
        const Point cell{random.between(0, slice.owners.width() - 1), random.between(0, slice.owners.height() - 1)};
        slice.bumps.push_back({cell, {random.between(0, 3), random.between(0, 3)}, random.between(1, 9)});
    }
    slice.relief.assign(slice.bumps, slice.owners, slice.shapes, 77.7);
    const std::array<DepthView, 1> predictions{prediction.view()};
    const RegionContext context{0, format.max_value(), predictions, {}};
    DepthPlane plain = prediction;
    paint_slice_plain(slice, context, plain.view());
    on_every_target([&] {
        DepthPlane painted(format.width, format.height);
        paint_slice(slice, context, painted.view());
        REQUIRE(painted == plain);
    });
}

}  // namespace
}  // namespace segdepth::test
