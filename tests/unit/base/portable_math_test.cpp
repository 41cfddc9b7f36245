// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/portable_math.h"

#include <cmath>

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {

TEST_LOOP(portable_powers_and_logarithms_agree_with_libm, 4) {
    Random random(iteration);
    for (int i = 0; i < 1000; ++i) {
        const double exponent = random.uniform(-999, 999);
        REQUIRE(std::abs(portable_exp2(exponent) / std::exp2(exponent) - 1) < 1e-9);
        REQUIRE(std::abs(portable_log2(std::exp2(exponent)) - exponent) < 1e-9);
    }
}

}  // namespace segdepth::test
