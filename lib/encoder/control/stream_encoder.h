// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns frames into packets.
#pragma once

#include <array>
#include <optional>

#include "encoder/control/encoder_intake.h"
#include "encoder/control/rate_control.h"

namespace segdepth {

class StreamEncoder {
public:
    StreamEncoder(EncoderPlan plan, const Warn& warn);

    [[nodiscard]] ByteSpan header() const { return header_; }

    // When the plan looks ahead, the packet is that of the frame before, or empty, and a null frame gives the last one.
    // Its bytes are valid until the next call. A call that fails takes no frame, and loses none that was held.
    SegdepthPacket encode(const SegdepthFrame* frame);

private:
    SegdepthPacket code_frame(const ReadyFrame& frame, const ReadyFrame* next);
    int code_at_rate(RateControl& rate, PictureInput input, const Packet& packet);
    void code_picture(const PictureInput& input, Packet packet);

    EncoderPlan plan_;
    Warn warn_;
    Bytes header_;
    PacketChain chain_;
    ThreadPool pool_;
    PictureEncoder pictures_;
    EncoderIntake intake_;
    std::optional<RateControl> rate_;

    std::array<ReadyFrame, 2> frames_;
    const ReadyFrame* held_ = nullptr;  // one of frames_, taken but not yet coded
    bool interrupted_ = false;          // the last picture failed, so none can be predicted from it
    Bytes packet_;
};

}  // namespace segdepth
