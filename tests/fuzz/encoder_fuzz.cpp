// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder's round trip. The input chooses the settings and builds the scene; a broken promise is a crash.
#include "support/encoder_trial.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    segdepth::test::Chooser choose({data, size}, 0);
    segdepth::test::EncoderTrial(choose).run();
    return 0;
}
