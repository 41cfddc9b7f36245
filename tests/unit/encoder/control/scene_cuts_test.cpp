// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/scene_cuts.h"

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

TEST(only_a_new_scene_is_a_cut) {
    SceneCuts cuts;
    Random noise(0);
    for (int frame = 0; frame < 20; ++frame) {
        Random scene(frame / 10);
        DepthPlane depth = synthetic_depth(scene, 160, 120, 16, frame / 2);
        add_noise(noise, depth, 50, 16);
        add_holes(noise, depth, frame % 3 ? 2 : 80);
        ck_assert_int_eq(cuts.is_cut(depth.view(), 0), frame == 10);
    }
}

TEST(noise_has_no_cuts) {
    SceneCuts cuts;
    Random random(0);
    for (int frame = 0; frame < 6; ++frame) REQUIRE(!cuts.is_cut(noise_depth(random, 40, 30).view(), -1));
}

}  // namespace segdepth::test
