// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/float_depth.h"

#include <cmath>

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

// The finisher depends on this: it gets the base picture as floats, and needs its samples back.
TEST_LOOP(every_sample_survives_as_a_float, 12) {
    Random random(iteration);
    const int origin = iteration % 3 == 2 ? random.between(-70000, 70000) : (iteration % 3 ? kMaxOrigin : -kMaxOrigin);
    const FloatScale scale{std::ldexp(random.uniform(1, 2), random.between(-90, 90)), origin};
    DepthPlane samples(256, 256);
    for (std::size_t i = 0; i < samples.area(); ++i) samples[i] = i;
    Plane<float> values(256, 256);
    dequantise(samples.view(), scale, values.view());
    REQUIRE(std::isnan(values[0]) && fits(range_of(values.view()), scale));
    DepthPlane again(256, 256);
    quantise(values.view(), scale, again.view());
    REQUIRE(again == samples);
}

TEST(an_origin_is_found_for_any_span_that_fits) {
    REQUIRE(find_origin({0, 65534}, 1) == 0);
    REQUIRE(find_origin({1, 65535}, 1) == 1);
    REQUIRE(find_origin({-40001, 25533}, 1) == -40001);
    REQUIRE(!find_origin({0, 65535}, 1));
    REQUIRE(!find_origin({1e9, 1e9}, 1));
    REQUIRE(!find_origin({-3e38F, 3e38F}, 1e-30));
}

TEST_LOOP(the_advised_step_is_round_and_works, 200) {
    Random random(iteration);
    const auto most = static_cast<float>(std::ldexp(random.uniform(-1, 1), random.between(-60, 100)));
    const FloatRange range{most - static_cast<float>(std::fabs(most) * random.uniform(0, 3)), most};
    const std::string advice = advise_step(range);
    const double step = std::stod(advice.substr(advice.find("-depth_step ") + 12));
    REQUIRE(find_origin(range, step).has_value());
    REQUIRE(step < 3 * (std::max(range.most, 0.F) - std::min(range.least, 0.F)) / 65535);
}

}  // namespace segdepth::test
