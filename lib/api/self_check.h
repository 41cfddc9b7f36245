// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes an encoder's packets as they are made. It lives here because encoder and decoder do not know each other.
#pragma once

#include "decoder/stream_decoder.h"
#include "encoder/control/stream_encoder.h"
#include "format/refinement/refinement_filter.h"

namespace segdepth {

class SelfCheck {
public:
    SelfCheck(ByteSpan header, int threads) : decoder_(header, threads), pool_(threads) {}

    // Throws Fault::internal unless the packet decodes to what the encoder meant, and that keeps the holes and the
    // guarantee which the packet itself states.
    void check(const CodedFrame& frame);

private:
    void check_base(const CodedFrame& frame, const SegdepthPicture& picture) const;
    void check_guided(const CodedFrame& frame, const Layer& layer);

    StreamDecoder decoder_;
    ThreadPool pool_;
    RefinementFilter filter_{pool_};
    DepthPlane finished_;
};

}  // namespace segdepth
