// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns frames into packets.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>

#include "encoder/control/encoder_intake.h"
#include "encoder/control/rate_control.h"
#include "format/values/value_store.h"

namespace segdepth {

// A packet beside what it was made from and what it is meant to decode to.
struct CodedFrame {
    ByteSpan packet;
    DepthView source;        // as samples
    WordView source_values;  // empty if they are the samples
    std::span<const ColourPicture> colour;
    DepthView base_picture;
    DepthView finished_picture;  // as in CodedPicture
    WordView values;             // those of the base picture; empty if they are its samples
};

// Sees every packet before the caller does, and throws to withhold it.
using PacketCheck = std::function<void(const CodedFrame&)>;

class StreamEncoder {
public:
    StreamEncoder(EncoderPlan plan, const Warn& warn);

    [[nodiscard]] ByteSpan header() const { return header_; }
    void check_packets_with(PacketCheck check) { check_ = std::move(check); }

    // When the plan looks ahead, the packet is that of the frame before, or empty, and a null frame gives the last one.
    // Its bytes are valid until the next call. A call that fails takes no frame, and loses none that was held.
    SegdepthPacket encode(const SegdepthFrame* frame);

private:
    SegdepthPacket code_frame(const ReadyFrame& frame, const ReadyFrame* next);
    void prepare_pictures(const ValueMap& map);
    int code_at_rate(RateControl& rate, const ReadyFrame& frame, PictureInput input, const Packet& packet);
    void code_picture(const ReadyFrame& frame, const PictureInput& input, Packet packet);

    EncoderPlan plan_;
    Warn warn_;
    Bytes header_;
    PacketChain chain_;
    ThreadPool pool_;
    std::unique_ptr<PictureEncoder> pictures_;
    int sample_bound_ = -1;  // the one that pictures_ keeps
    ValueStore values_;
    WordPlane target_values_;
    EncoderIntake intake_;
    std::optional<RateControl> rate_;
    PacketCheck check_;

    std::array<ReadyFrame, 2> frames_;
    const ReadyFrame* held_ = nullptr;  // one of frames_, taken but not yet coded
    bool interrupted_ = false;          // the last picture failed, so none can be predicted from it
    std::int64_t packets_ = 0;          // given out so far
    Bytes packet_;
    CodedFrame coded_;
};

}  // namespace segdepth
