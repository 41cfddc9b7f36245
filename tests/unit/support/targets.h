// SPDX-License-Identifier: LGPL-2.1-or-later
// Runs a test under each instruction set that this processor has.
#pragma once

#include <hwy/targets.h>

namespace segdepth::test {

template <class Body>
void on_every_target(const Body& body) {
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        body();
    }
    hwy::SetSupportedTargetsForTest(0);
}

}  // namespace segdepth::test
