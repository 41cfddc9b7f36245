// SPDX-License-Identifier: LGPL-2.1-or-later
// Whatever the scene and the settings, the encoder succeeds and the decoded depth is what was promised.
#include "support/encoder_trial.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

constexpr int kTrialsPerTest = 50;

TEST_LOOP(hard_scenes_come_back_as_promised, 8) {
    for (int trial = 0; trial < kTrialsPerTest; ++trial) {
        Chooser choose({}, iteration * kTrialsPerTest + trial);
        EncoderTrial(choose).run();
    }
}

}  // namespace
}  // namespace segdepth::test
