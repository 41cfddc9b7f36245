// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes a slice that is coded sample by sample: losslessly, within a bound, or by rate and distortion (format 7).
//
// This folder holds what the sample coders share: holes, the table of values, runs and the syntax of a rank.
//   raster/    coders that predict each rank from those above and to the left
//   pyramid/   the coarse-to-fine coder for lossy slices
//   wavefront/ coders that work on 32 strips at once
//   network/   the neural network that both use at the slower presets
#pragma once

#include <memory>

#include "base/bytes.h"
#include "base/plane.h"

namespace segdepth {

// What encoder and decoder both know. The views have the slice's size.
struct SampleContext {
    int bit_depth = 8;
    int invalid = -1;    // the value that means "no reading", or -1; kept exactly in every mode
    DepthView previous;  // the last decoded picture; may be empty
    int version = 1;     // of the format, which selects the coders and their tables
};

// What one picture's slice teaches the next: the value table and the adaptive models. A key picture starts from a
// default-constructed one. It can be copied, so that the encoder can try a slice and discard the result.
class SampleHistory {
public:
    SampleHistory();
    SampleHistory(const SampleHistory& other);
    SampleHistory& operator=(const SampleHistory& other);
    ~SampleHistory();

    // Whether a slice since the key picture bears the mark of the fault in release 1.0.0 (format 7.8.2): that slice and
    // those predicted from it decode, but not to what the encoder was given.
    [[nodiscard]] bool miscoded() const;

    struct State;
    std::unique_ptr<State> state;
};

void decode_samples(ByteSpan bytes, const SampleContext& context, SampleHistory& history, View<Sample> decoded);

// The holes alone: 1 where the source is context.invalid.
void decode_mask(ByteSpan bytes, const SampleContext& context, View<std::uint8_t> holes);

}  // namespace segdepth
