// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes one slice sample by sample: losslessly, within a bound, or by rate and distortion (format 7).
#pragma once

#include "base/preset.h"
#include "format/samples/sample_coder.h"

namespace segdepth {

struct SampleSettings {
    Preset preset = Preset::medium;
    int max_error = 0;       // -1 for no bound
    double lambda = 0;       // above 0: minimise squared error + lambda * bits, within max_error
    bool ultrafast = false;  // with lambda 0, from version 2 on: the wavefront coder, whatever the preset
};

// `decoded` receives what a decoder will make of the bytes.
Bytes encode_samples(DepthView source, const SampleContext& context, const SampleSettings& settings,
                     SampleHistory& history, View<Sample> decoded);

// The holes alone. A mask without holes takes no bytes.
Bytes encode_mask(DepthView source, const SampleContext& context);

}  // namespace segdepth
