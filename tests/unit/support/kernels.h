// SPDX-License-Identifier: LGPL-2.1-or-later
// Compares a family of SIMD kernels with its plain twins (base/simd.h).
#pragma once

#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {

// `run` takes a table of kernels and returns all that they wrote, as anything that == compares.
template <class Kernels, class Run>
void require_plain_results(const Kernels& (*dispatched)(), const Kernels& plain, const Run& run) {
    const auto expected = run(plain);
    on_every_target([&] { REQUIRE(run(dispatched()) == expected); });
}

}  // namespace segdepth::test
