// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/edge_snapping.h"
#include "format/predict/hole_filling.h"
#include "format/predict/motion.h"
#include "format/predict/view_warp.h"
#include "support/scenes.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

DepthPlane plane_of(int width, const std::vector<Sample>& samples) {
    DepthPlane plane(width, static_cast<int>(samples.size()) / width);
    std::copy(samples.begin(), samples.end(), plane.data());
    return plane;
}

TEST(holes_take_the_farther_side) {
    const DepthPlane holed = plane_of(5, {0, 0, 0, 0, 0, 0, 9, 0, 4, 0, 0, 0, 0, 0, 0});
    for (const bool larger_is_nearer : {false, true}) {
        DepthPlane picture = holed;
        fill_holes(picture.view(), 0, larger_is_nearer);
        const Sample far = larger_is_nearer ? 4 : 9;
        REQUIRE(picture == plane_of(5, {9, 9, far, 4, 4, 9, 9, far, 4, 4, 9, 9, far, 4, 4}));
    }
}

TEST_LOOP(motion_comes_back_and_moves_each_block, 20) {
    Random random(iteration);
    const DepthPlane previous = noise_depth(random, random.between(1, 300), random.between(3, 60));
    DepthPlane predicted(previous.width(), previous.height() - 2);
    MotionField field(motion_blocks(predicted.width()), motion_blocks(predicted.height()));
    MotionField read = field;
    for (std::size_t i = 0; i < field.area(); ++i) {
        field[i] = i > 0 && random.chance(0.7) ? field[i - 1] : Point{random.between(-400, 400), random.between(-9, 9)};
    }
    RangeWriter writer;
    std::array<MotionModels, 2> models;
    code_motion(writer, models[0], field);
    const Bytes bytes = writer.finish();
    RangeReader reader(bytes);
    code_motion(reader, models[1], read);
    REQUIRE(read == field);

    compensate(previous.view(), 2, field, predicted.view());
    for (int y = 0; y < predicted.height(); ++y) {
        for (int x = 0; x < predicted.width(); ++x) {
            const Point vector = field(x / kMotionBlock, y / kMotionBlock);
            REQUIRE(predicted(x, y) == previous.view().clamped(x + vector.x, 2 + y + vector.y));
        }
    }
}

TEST(a_near_object_hides_the_wall_and_uncovers_more_of_it) {
    const std::vector<Camera> cameras = rectified_cameras({12, 1, 2, 8, -1, {}});
    WarpOrigins origins;
    DepthPlane warped;
    warp_view(plane_of(12, {1, 1, 1, 1, 1, 1, 48, 48, 2, 2, 2, 2}).view(),
              ViewTransfer(cameras[0], cameras[1], {12, 1, 8, -1}), origins, warped);
    REQUIRE(warped == plane_of(12, {1, 1, 1, 48, 48, 1, 1, 1, 2, 2, 2, 2}));
    REQUIRE(origins(3, 0) == 6 && origins(6, 0) == -1);
}

TEST_LOOP(a_predicted_edge_within_reach_moves_onto_the_contour, 2 * 9) {
    const bool upright = iteration < 9;
    const int offset = iteration % 9 - 4;
    const auto step_at = [upright](int place) {
        DepthPlane plane(16, 16);
        for (int i = 0; i < 256; ++i) plane[i] = (upright ? i % 16 : i / 16) < place ? 50 : 90;
        return plane;
    };
    Partition partition;
    partition.assign(step_at(8).view());
    const DepthPlane prediction = step_at(8 + offset);
    DepthPlane snapped = prediction;
    for_each_sliver(
        partition, prediction.view(), [](int) { return true; },
        [&](const Sliver& sliver) { fill_sliver(sliver, snapped); });
    REQUIRE(snapped == (std::abs(offset) <= kSnapReach ? step_at(8) : prediction));
}

}  // namespace
}  // namespace segdepth::test
