// SPDX-License-Identifier: LGPL-2.1-or-later
// What format 2's enhancement must achieve, mostly against the same encoder writing format 1.
#include <cmath>

#include "decoder/picture_decoder.h"
#include "encoder/control/picture_encoder.h"
#include "format/regions/surfaces/quantiser.h"
#include "support/fields.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

struct Coding {
    int version = 2;
    int qp = 34;
    Preset preset = Preset::medium;
    int slices = 1;
    int invalid = -1;
    int threads = 1;
};

struct Result {
    std::vector<DepthPlane> pictures;
    std::vector<int> regions;
    std::vector<std::size_t> bytes;
    std::vector<double> costs;  // in bits, errors included
};

Result code(const std::vector<DepthPlane>& clip, const Coding& coding) {
    PictureFormat format;
    format.width = clip[0].width();
    format.height = clip[0].height();
    format.invalid = coding.invalid;
    format.version = coding.version;
    PictureSettings settings;
    settings.preset = coding.preset;
    settings.max_error = -1;
    settings.slices = coding.slices;
    ThreadPool pool(coding.threads);
    PictureEncoder encoder(format, settings, pool);
    PictureDecoder decoder(format, pool);
    Result result;
    for (const DepthPlane& depth : clip) {
        const bool key = &depth == clip.data();
        const CodedPicture coded = encoder.encode({depth.view(), {}, coding.qp, key, false, {}});
        DepthPlane& picture = result.pictures.emplace_back(depth);
        copy(decoder.decode(coded.base, key), picture.view());
        REQUIRE(largest_difference(picture.view(), coded.base_picture) == 0);
        result.bytes.push_back(coded.base.size());
        result.regions.push_back(decoder.report().regions);
        result.costs.push_back(8.0 * static_cast<double>(coded.base.size()) +
                               mean_squared_error(depth.view(), picture.view()) * static_cast<double>(depth.area()) /
                                   lambda_of(coding.qp));
    }
    return result;
}

// A pixel that is far from every source value around it hangs between two surfaces.
int flying_pixels(const DepthPlane& source, const DepthPlane& decoded, int tolerance) {
    int count = 0;
    for (int y = 0; y < source.height(); ++y) {
        for (int x = 0; x < source.width(); ++x) {
            int nearest = 255;
            for (int i = 0; i < 49; ++i)
                nearest =
                    std::min(nearest, std::abs(source.view().clamped(x + i % 7 - 3, y + i / 7 - 3) - decoded(x, y)));
            count += nearest > tolerance ? 1 : 0;
        }
    }
    return count;
}

TEST_LOOP(soft_pictures_cost_less, 3) {
    const std::vector<DepthPlane> clip{soft_depth(iteration, 128, 96)};
    REQUIRE(code(clip, {}).costs[0] < 0.9 * code(clip, {.version = 1}).costs[0]);
}

TEST_LOOP(soft_edges_move_by_fractions_of_a_pixel, 2) {
    std::vector<DepthPlane> clip(3);
    for (int frame = 0; frame < 3; ++frame) clip[frame] = soft_depth(iteration, 128, 96, 3 * frame);
    const Result result = code(clip, {});
    REQUIRE(result.regions[2] == 0 && result.costs[2] < 0.7 * code(clip, {.version = 1}).costs[2]);
}

TEST(a_change_of_scale_and_offset_is_cheap) {
    std::vector<DepthPlane> clip(2, soft_depth(5, 128, 96));
    for (std::size_t i = 0; i < clip[1].area(); ++i) clip[1][i] = static_cast<Sample>(clip[1][i] * 7 / 8 + 12);
    const Result result = code(clip, {});
    REQUIRE(result.regions[1] == 0 && 3 * result.bytes[1] < result.bytes[0]);
    REQUIRE(mean_squared_error(clip[1].view(), result.pictures[1].view()) <
            1.5 * mean_squared_error(clip[0].view(), result.pictures[0].view()));
}

TEST_LOOP(hard_edges_stay_hard, 4) {
    std::vector<DepthPlane> clip;
    for (int frame = 0; frame < 3; ++frame) {
        DepthPlane& depth = clip.emplace_back(96, 80);
        for (int y = 0; y < 80; ++y) {
            for (int x = 0; x < 96; ++x) {
                const double across = x - 40 - 0.5 * frame;
                depth(x, y) =
                    static_cast<Sample>(across * across + (y - 40) * (y - 40) < 700 ? 200 + y / 8 : 30 + x / 6);
            }
        }
    }
    const Result result = code(clip, {.qp = 30 + 6 * iteration});
    for (int frame = 0; frame < 3; ++frame) REQUIRE(flying_pixels(clip[frame], result.pictures[frame], 25) == 0);
}

TEST_LOOP(slices_leave_no_seam, 2) {
    DepthPlane depth(128, 96);
    for (int y = 0; y < 96; ++y) {
        for (int x = 0; x < 128; ++x)
            depth(x, y) = static_cast<Sample>(120 + 25 * std::sin(x / 17.0 + y / 23.0) * std::cos(y / 19.0));
    }
    const auto bend_at_border = [&](int version) {
        const DepthPlane picture = code({depth}, {version, 46, static_cast<Preset>(iteration), 2}).pictures[0];
        int sum = 0;
        for (int x = 0; x < 128; ++x)
            sum += std::abs(2 * (picture(x, 48) - picture(x, 47)) - (picture(x, 47) - picture(x, 46)) -
                            (picture(x, 49) - picture(x, 48)));
        return sum;
    };
    REQUIRE(2 * bend_at_border(2) < bend_at_border(1));
}

TEST(a_moved_picture_keeps_its_own_holes) {
    Random random(1);
    std::vector<DepthPlane> clip;
    for (int frame = 0; frame < 3; ++frame) {
        clip.push_back(soft_depth(1, 128, 96, frame));
        add_holes(random, clip.back(), frame == 2 ? 0 : 3);
    }
    const Result result = code(clip, {.invalid = 0});
    for (int frame = 1; frame < 3; ++frame) {
        REQUIRE(result.regions[frame] == 0);
        for (std::size_t i = 0; i < clip[frame].area(); ++i)
            REQUIRE((clip[frame][i] == 0) == (result.pictures[frame][i] == 0));
    }
}

TEST_LOOP(threads_change_nothing, 2) {
    std::vector<DepthPlane> clip(3);
    for (int frame = 0; frame < 3; ++frame) clip[frame] = soft_depth(7, 150, 131, 3 * frame);
    const Preset preset = iteration == 0 ? Preset::medium : Preset::slow;
    REQUIRE(code(clip, {.qp = 40, .preset = preset, .threads = 5}).pictures ==
            code(clip, {.qp = 40, .preset = preset}).pictures);
}

TEST_LOOP(a_still_background_does_not_flicker, 2) {
    std::vector<DepthPlane> clip(4, soft_depth(3, 128, 96));
    for (int frame = 0; frame < 4; ++frame) {
        Random random(4);
        const DepthPlane moving =
            iteration == 0 ? soft_depth(3, 128, 96, 5 * frame) : synthetic_depth(random, 128, 96, 8, 3 * frame);
        for (int y = 0; y < 96; ++y) std::copy_n(moving.row(y) + 64, 64, clip[frame].row(y) + 64);
    }
    const Result result = code(clip, {});
    REQUIRE(result.pictures[3] != result.pictures[0]);
    for (int y = 0; y < 96; ++y)
        REQUIRE(std::equal(result.pictures[0].row(y), result.pictures[0].row(y) + 64, result.pictures[3].row(y)));
}

TEST(a_picture_that_stops_moving_stays_as_it_is) {
    const DepthPlane last = soft_depth(2, 128, 96, 2);
    const Result result = code({soft_depth(2, 128, 96), soft_depth(2, 128, 96, 1), last, last, last}, {});
    REQUIRE(result.pictures[3] == result.pictures[2] && result.pictures[4] == result.pictures[2]);
}

}  // namespace
}  // namespace segdepth::test
