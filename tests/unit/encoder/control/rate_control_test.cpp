// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/rate_control.h"

#include <array>
#include <cmath>

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

// Against coders that follow the model only loosely, on scenes whose cost drifts and jumps. Half of the scenes are
// noisy: their cost leaps manyfold within a few steps of qp, where the noise begins to be coded, and then flattens.
TEST_LOOP(holds_the_rate_over_ten_seconds, 300) {
    Random random(iteration);
    const int frame_rate = std::array{8, 30, 60}[iteration % 3];
    const int key_interval = std::array{1, 2, 12, 30, 250}[iteration % 5];
    const double qp_per_halving = random.uniform(5, 14);
    const double predicted_share = random.uniform(0.15, 0.9);
    const double bit_rate = 1e5;
    const double fair_qp = random.uniform(35, 65);

    const double noise_qp = iteration % 2 ? fair_qp + random.uniform(-6, 3) : -100;

    RateControl rate(bit_rate, frame_rate, key_interval);
    double scene = 1;
    double total = 0;
    for (int frame = 0, until_key = 0; frame < 10 * frame_rate; ++frame, --until_key) {
        const bool cut = frame < 9 * frame_rate && random.chance(0.3 / frame_rate);
        scene = cut ? random.uniform(0.4, 2.5) : scene * random.uniform(0.98, 1.02);
        const bool key = until_key == 0 || cut;
        if (key) until_key = key_interval;
        const double cost = bit_rate / frame_rate * scene * random.uniform(0.8, 1.2) / (key ? predicted_share : 1);

        rate.begin(std::int64_t{frame} * 1000000 / frame_rate);
        int qp = 0;
        double bits = 0;
        do {
            qp = rate.choose(key);
            bits = cost * std::exp2((fair_qp - std::max<double>(qp, noise_qp)) / qp_per_halving);
            if (iteration % 2) bits = 0.4 * bits + 3 * bit_rate / frame_rate / (1 + std::exp2(qp - noise_qp));
        } while (rate.wants_retry(key, qp, bits));
        total += bits;
    }
    ck_assert_double_eq_tol(total / 10, bit_rate, 0.05 * bit_rate);
    REQUIRE(!rate.overrun());
}

TEST(a_rate_that_cannot_be_held_is_reported) {
    RateControl rate(1000, 30, 30);
    for (int frame = 0; frame < 90; ++frame) {
        rate.begin(frame * 33333);
        while (rate.wants_retry(frame == 0, rate.choose(frame == 0), 500)) {
        }
    }
    REQUIRE(rate.overrun());
}

}  // namespace segdepth::test
