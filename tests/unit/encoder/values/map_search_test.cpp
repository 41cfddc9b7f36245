// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/values/map_search.h"

#include <cmath>

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

// The finisher depends on this: it gets the base picture as floats, and needs its samples back.
TEST_LOOP(every_sample_of_a_grid_survives_as_a_float, 12) {
    Random random(iteration);
    const int origin = iteration % 3 == 2 ? random.between(-70000, 0) : (iteration % 3 ? kMaxOrigin : -kMaxOrigin);
    const double step = std::ldexp(random.uniform(1, 2), random.between(-90, 90));
    const ValueMapping mapping({true, 65535, 0, {0}, step}, {}, {.origin = origin});
    for (int sample = 0; sample < 65536; ++sample) REQUIRE(mapping.grid_sample(mapping.value_of(sample)) == sample);
}

// Patches would hide a curve that is too coarse, at a price.
TEST_LOOP(an_integer_curve_keeps_its_tolerance_without_patches, 20) {
    Random random(iteration);
    const ValueFormat format{false, (1 << random.between(8, 16)) - 1, random.between(-1, 0), {}, 0};
    const ValueTolerance tolerance{std::ldexp(1, -random.between(1, 11)), {{100, random.uniform(0, 3)}, {900, 5}}};
    const ValueQuantiser quantiser(format, tolerance, integer_curve(format, tolerance, 7));
    const int slack = quantiser.mapping().map().slack;
    for (int value = format.invalid + 1; value <= format.max_value; ++value) {
        const int sample = quantiser.sample_of(value);
        for (const int off : {std::max(sample - slack, 1), std::min(sample + slack, 65535)}) {
            REQUIRE(std::abs(static_cast<int>(quantiser.mapping().value_of(off)) - value) <= tolerance.at(value));
        }
    }
}

TEST(an_origin_is_found_for_any_span_that_fits) {
    REQUIRE(find_origin(0, 65534, 1) == 0);
    REQUIRE(find_origin(1, 65535, 1) == 1);
    REQUIRE(find_origin(-40001, 25533, 1) == -40001);
    REQUIRE(!find_origin(0, 65535, 1));
    REQUIRE(!find_origin(1e9, 1e9, 1));
    REQUIRE(!find_origin(-3e38, 3e38, 1e-30));
}

TEST_LOOP(the_advised_step_is_round_and_fits_the_scene_but_not_its_background, 100) {
    Random random(iteration);
    const double most = std::ldexp(random.uniform(-1, 1), random.between(-60, 80));
    const double least = most - std::fabs(most) * random.uniform(0, 3);
    WordPlane values(30, 30, word_of(3e38F));
    for (int i = 0; i < 100; ++i) values[i] = word_of(static_cast<float>(least + (most - least) * i / 99));
    const std::string advice = advise_step(values.view());
    const double step = std::stod(advice.substr(advice.find("`depth_step` ") + 13));
    REQUIRE(find_origin(least, most, step).has_value());
    REQUIRE(step < 3 * (std::max(most, 0.0) - std::min(least, 0.0)) / 65535);
}

}  // namespace segdepth::test
