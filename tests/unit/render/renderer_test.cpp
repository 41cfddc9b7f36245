// SPDX-License-Identifier: LGPL-2.1-or-later
// The renderer against a scene that can be ray-cast from any camera: a textured wall with a card in front of it.
#include "render/synthesis/renderer.h"

#include "segdepth/segdepth.h"
#include "support/cameras.h"
#include "support/images.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr int kWall = 6000;  // millimetres along the world's z axis
constexpr int kCard = 2500;
constexpr int kCardColour = 60000;

struct Picture {
    DepthPlane colour{64, 48};
    DepthPlane depth{64, 48};
    DepthPlane mask{64, 48};

    bool operator==(const Picture&) const = default;
};

Camera straight_camera(double x) {
    Camera camera;
    camera.width = 64;
    camera.height = 48;
    camera.intrinsics = {80, 80, 31.5, 23.5, 0};
    camera.meaning.kind = DepthKind::distance;
    camera.position[0] = x;
    return camera;
}

Picture ray_cast(const Camera& camera, bool card) {
    Picture picture;
    const Intrinsics& k = camera.intrinsics;
    for (int i = 0; i < 64 * 48; ++i) {
        const int row = i / 64;
        const double down = (row - k.cy) / k.fy;
        const Vector3 ray =
            product(transposed(camera.rotation), Vector3{(i % 64 - k.cx - k.skew * down) / k.fx, down, 1});
        for (const int plane : {kWall, kCard}) {
            const double z = (plane / 1000.0 - camera.position[2]) / ray[2];
            const double x = camera.position[0] + z * ray[0];
            const double y = camera.position[1] + z * ray[1];
            if (plane == kCard && (!card || std::abs(x) > 0.3 || std::abs(y) > 0.3)) continue;
            picture.colour[i] =
                plane == kCard ? kCardColour : std::lround(20000 + 5000 * (std::sin(5 * x) + std::cos(4 * y)));
            picture.depth[i] = std::lround(camera.world_z ? plane : z * 1000);
        }
    }
    return picture;
}

Picture render(std::vector<Picture> pictures, const std::vector<Camera>& cameras, const Camera& target,
               bool fill = true, int threads = 1) {
    std::vector<std::array<SegdepthImage, 2>> images;
    images.reserve(pictures.size());
    std::vector<InputView> views;
    Shot shot{{}, target};
    for (std::size_t i = 0; i < pictures.size(); ++i) {
        images.push_back({image_of(pictures[i].depth), image_of(pictures[i].colour)});
        views.emplace_back(images[i][0], images[i][1], ByteSpan());
        shot.sources.push_back({cameras[i], 16, 0});
    }
    Picture out;
    const std::array outputs{image_of(out.colour), image_of(out.mask), image_of(out.depth)};
    Renderer(fill, threads).render(views, shot, {&outputs[0], &outputs[1], &outputs[2]});
    return out;
}

// Whether the 5x5 pixels around one all lie in the picture and satisfy `test`.
template <class Test>
bool all_around(int i, const Test& test) {
    const int x = i % 64;
    const int y = i / 64;
    if (x < 2 || y < 2 || x > 61 || y > 45) return false;
    for (int tap = 0; tap < 25; ++tap) {
        if (!test(i + (tap / 5 - 2) * 64 + tap % 5 - 2)) return false;
    }
    return true;
}

TEST_LOOP(a_wall_is_seen_without_cracks_from_any_camera, 12) {
    Random random(iteration);
    Camera source = random_camera(random);
    source.meaning = {DepthKind::distance};
    source.world_z = iteration % 2 != 0;
    Camera target = moved(random_camera(random), {0, 0, iteration / 4.0}, 0, 0, 0);
    target.world_z = source.world_z;
    const Picture out = render({ray_cast(source, false)}, {source}, target);
    const Picture truth = ray_cast(target, false);
    const Reprojection back(target, source);
    int checked = 0;
    for (int i = 0; i < 64 * 48; ++i) {
        const int row = i / 64;
        const double inverse = 1000.0 / truth.depth[i];
        const auto [x, y, s] =
            back.project(i % 64, row, target.world_z ? back.nearness_from_world(i % 64, row, inverse) : inverse);
        if (x / s < -1 || y / s < -1 || x / s > 64 || y / s > 48) REQUIRE(out.mask[i] == 65535);
        if (x / s < 2 || y / s < 2 || x / s > 61 || y / s > 45) continue;
        REQUIRE(out.mask[i] == 0 && std::abs(out.colour[i] - truth.colour[i]) < 200 &&
                std::abs(out.depth[i] - truth.depth[i]) < 30);
        ++checked;
    }
    REQUIRE(checked > 500);
}

// Odd iterations take the general path.
TEST_LOOP(two_views_fill_each_others_shadows, 4) {
    const std::vector cameras{straight_camera(-0.4), straight_camera(0.4)};
    const Camera target = moved(straight_camera(iteration < 2 ? 0 : 0.13), {}, iteration % 2, 0, 0);
    const Picture out = render({ray_cast(cameras[0], true), ray_cast(cameras[1], true)}, cameras, target, false);
    const Picture truth = ray_cast(target, true);
    for (int i = 0; i < 64 * 48; ++i) {
        const auto same_surface = [&](int j) { return std::abs(truth.depth[j] - truth.depth[i]) < 100; };
        if (all_around(i, same_surface)) REQUIRE(out.mask[i] == 0 && std::abs(out.colour[i] - truth.colour[i]) < 3000);
    }
}

TEST_LOOP(holes_take_the_background_and_no_halo_is_left, 3) {
    const Camera source = straight_camera(0);
    const Camera target = moved(source, {iteration == 0 ? 0.5 : -0.5, iteration == 2 ? 0.4 : 0, 0}, 0, 0, 0);
    // The card's colour spills a pixel beyond its depth, as in any photograph.
    Picture picture = ray_cast(source, true);
    const DepthPlane sharp = picture.colour;
    for (int i = 64; i < 64 * 47; ++i) {
        if (std::max({sharp[i - 1], sharp[i + 1], sharp[i - 64], sharp[i + 64]}) == kCardColour) {
            picture.colour[i] = kCardColour;
        }
    }
    const Picture out = render({picture}, {source}, target);
    const Picture truth = ray_cast(target, true);
    int filled = 0;
    for (int i = 0; i < 64 * 48; ++i) {
        if (!all_around(i, [&](int j) { return truth.depth[j] == kWall; })) continue;
        REQUIRE(out.colour[i] < 36000 && out.depth[i] > kWall - 300);
        filled += out.mask[i] != 0 ? 1 : 0;
    }
    REQUIRE(filled > 100);
}

TEST(no_reading_is_masked_and_moves_with_its_surroundings) {
    const Camera source = straight_camera(0);
    const Camera target = straight_camera(0.3);  // the wall moves by four pixels
    Picture picture = ray_cast(source, false);
    const Picture whole = render({picture}, {source}, target);
    for (int y = 10; y < 20; ++y) std::fill_n(&picture.depth(30, y), 8, 0);
    const Picture guessed = render({picture}, {source}, target);
    const Picture bare = render({picture}, {source}, target, false);
    REQUIRE(largest_difference(guessed.colour.view(), whole.colour.view()) <= 1 && guessed.depth == whole.depth);
    for (int x = 0; x < 60; ++x) {
        const bool hole = x >= 26 && x < 34;
        REQUIRE((guessed.mask(x, 15) != 0) == hole && (bare.colour(x, 15) == 0) == hole &&
                (bare.depth(x, 15) == 0) == hole);
    }
}

TEST(at_a_source_camera_its_picture_returns) {
    Random random(3);
    std::vector<Camera> cameras;
    std::vector<Picture> pictures;
    for (int i = 0; i < SEGDEPTH_MAX_VIEWS; ++i) {
        cameras.push_back(moved(straight_camera(0.1 * i), {}, i % 3, 0, 0));
        pictures.push_back(ray_cast(cameras.back(), true));
        pictures.back().colour = noise_depth(random, 64, 48, 16);
    }
    const Picture out = render(pictures, cameras, cameras[7]);
    REQUIRE(out == pictures[7]);
}

TEST(a_camera_that_sees_nothing_gives_black) {
    const Camera source = straight_camera(0);
    const Picture out = render({ray_cast(source, true)}, {source}, moved(source, {}, 180, 0, 0));
    REQUIRE(out.colour == DepthPlane(64, 48, 0) && out.mask == DepthPlane(64, 48, 65535));
}

TEST_LOOP(threads_and_instruction_sets_change_nothing, 4) {
    Random random(iteration);
    const std::vector cameras{straight_camera(-0.3), moved(straight_camera(0.5), {0, 0.1, 0}, -3, 1, 5),
                              straight_camera(0.9)};
    std::vector<Picture> pictures;
    for (const Camera& camera : cameras) {
        Picture& picture = pictures.emplace_back(ray_cast(camera, true));
        add_noise(random, picture.depth, 10 << (3 * iteration), 16);
        add_holes(random, picture.depth, 20);
    }
    const Picture expected = render(pictures, cameras, straight_camera(0.1));
    int threads = 1;
    on_every_target([&] { REQUIRE(render(pictures, cameras, straight_camera(0.1), true, ++threads) == expected); });
}

TEST(a_stream_gives_each_picture_its_pose) {
    Picture picture;
    StreamHeader header;
    header.format = {64, 48, 1, 16, 0, {straight_camera(0)}};
    header.poses = {straight_camera(0.25).pose()};
    const SegdepthImage image = image_of(picture.depth);
    REQUIRE(InputView(image, image, write_stream_header(header)).camera()->position[0] == 0.25);
}

TEST(every_value_that_means_no_reading_is_a_hole_and_is_kept) {
    DepthPlane depth(4, 1, 500);
    depth[1] = 0;
    depth[2] = 65535;
    DepthValues values;
    values.read(image_of(depth), 0, std::array{65535.0F});
    REQUIRE(values.values()[0] == 500 && values.values()[1] == kNoDepth && values.values()[2] == kNoDepth);
    values.values()[3] = 70000;
    DepthPlane out(4, 1);
    values.write_unmoved(values.values().view(), image_of(out));
    depth[3] = 65534;
    REQUIRE(out == depth);
    values.write(values.values().view(), image_of(out));
    REQUIRE(out[1] == 0 && out[2] == 0);
}

// New settings took the place of reserved words, so programs built against the first release still fit.
static_assert(sizeof(void*) != 8 || (sizeof(SegdepthRendererSettings) == 152 && sizeof(SegdepthViewpoint) == 152 &&
                                     sizeof(SegdepthRefinerSettings) == 152));

TEST(the_c_api_refuses_what_it_cannot_follow) {
    SegdepthRendererSettings settings;
    segdepth_renderer_defaults(&settings);
    SegdepthRenderer* renderer = nullptr;
    settings.views = 17;
    REQUIRE(segdepth_renderer_open(&settings, &renderer) == SEGDEPTH_ERROR_ARGUMENT && renderer == nullptr);
    settings.views = 1;
    settings.stereo = 1;
    settings.meaning.kind = SEGDEPTH_KIND_INVERSE;
    REQUIRE(segdepth_renderer_open(&settings, &renderer) == SEGDEPTH_OK);

    Picture picture = ray_cast(straight_camera(0), true);
    DepthPlane out(64, 48);
    const SegdepthSourceView view{image_of(picture.depth), image_of(picture.colour), {}, {}};
    SegdepthImage image = image_of(out);
    const SegdepthRendering rendering{&image, nullptr, nullptr, 0, {}};
    SegdepthViewpoint viewpoint{};
    REQUIRE(segdepth_render(renderer, &view, &viewpoint, &rendering) == SEGDEPTH_OK && out == picture.colour);
    REQUIRE(segdepth_render(renderer, nullptr, &viewpoint, &rendering) == SEGDEPTH_ERROR_ARGUMENT);
    image.width = 63;
    REQUIRE(segdepth_render(renderer, &view, &viewpoint, &rendering) == SEGDEPTH_ERROR_ARGUMENT);
    image.width = 64;
    viewpoint.shift = NAN;
    REQUIRE(segdepth_render(renderer, &view, &viewpoint, &rendering) == SEGDEPTH_ERROR_ARGUMENT);
    viewpoint.shift = 0;
    viewpoint.reserved[1] = 1;
    REQUIRE(segdepth_render(renderer, &view, &viewpoint, &rendering) == SEGDEPTH_ERROR_ARGUMENT);
    viewpoint = {};
    viewpoint.shift = 1e4;
    REQUIRE(segdepth_renderer_warning(renderer) == nullptr);
    REQUIRE(segdepth_render(renderer, &view, &viewpoint, &rendering) == SEGDEPTH_OK);
    REQUIRE(segdepth_renderer_warning(renderer) != nullptr && segdepth_renderer_warning(renderer) == nullptr);
    int width = 8193;
    int height = 1;
    REQUIRE(segdepth_renderer_size(renderer, &width, &height) == SEGDEPTH_ERROR_UNSUPPORTED);
    segdepth_renderer_close(renderer);
}

}  // namespace
}  // namespace segdepth::test
