// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/stream_encoder.h"

#include <memory>
#include <set>
#include <utility>

#include "format/packet/crc.h"

namespace segdepth {
namespace {

// Copies of the result share what has been said.
Warn without_repeats(const Warn& warn) {
    return [warn, said = std::make_shared<std::set<std::string>>()](const std::string& message) {
        if (said->insert(message).second) warn(message);
    };
}

}  // namespace

StreamEncoder::StreamEncoder(EncoderPlan plan, const Warn& warn)
    : plan_(std::move(plan)),
      warn_(without_repeats(warn)),
      header_(write_stream_header(plan_.header)),
      chain_(header_),
      pool_(plan_.threads),
      // Reading the header back gives the picture encoder exactly what a decoder will have.
      pictures_(coding_format(read_stream_header(header_)), plan_.picture, pool_),
      intake_(plan_, warn_) {
    if (plan_.bit_rate > 0) rate_.emplace(plan_.bit_rate, plan_.frame_rate, plan_.key_interval);
}

SegdepthPacket StreamEncoder::encode(const SegdepthFrame* frame) {
    ReadyFrame* taken = nullptr;
    if (frame) {
        taken = &frames_[held_ == frames_.data()];
        intake_.take(*frame, *taken);
    } else {
        intake_.make_next_key();
    }
    const ReadyFrame* const due = plan_.looks_ahead ? held_ : taken;
    const ReadyFrame* const next = plan_.looks_ahead ? taken : nullptr;
    try {
        const SegdepthPacket packet = due ? code_frame(*due, next) : SegdepthPacket{};
        held_ = next;
        return packet;
    } catch (...) {
        intake_.make_next_key();  // it believes that this frame was taken
        throw;
    }
}

SegdepthPacket StreamEncoder::code_frame(const ReadyFrame& frame, const ReadyFrame* next) {
    Packet packet = frame.packet;
    if (std::exchange(interrupted_, true)) packet.key = true;

    PictureInput input;
    input.depth = frame.depth;
    input.colour = frame.colour;
    input.qp = plan_.qp;
    input.key = packet.key;
    if (next && !next->packet.key) input.next = next->depth;
    input.alone = input.key && (plan_.looks_ahead ? input.next.empty() : plan_.key_interval == 1);

    if (rate_) {
        rate_->begin(frame.time);
        input.qp = code_at_rate(*rate_, input, packet);
    } else {
        code_picture(input, packet);
    }
    interrupted_ = false;
    return {.bytes = {packet_.data(), packet_.size()},
            .time = frame.time,
            .key = input.key,
            .qp = input.qp,
            .reserved = {}};
}

// Returns the qp that it chose.
int StreamEncoder::code_at_rate(RateControl& rate, PictureInput input, const Packet& packet) {
    do {
        input.qp = rate.choose(input.key);
        code_picture(input, packet);
    } while (rate.wants_retry(input.key, input.qp, 8.0 * static_cast<double>(packet_.size())));
    if (rate.overrun()) {
        warn_("-b:v is too low to hold, since holes and -max_error are kept at any rate; raise it, or -g");
    }
    return input.qp;
}

// Leaves the packet in packet_. A predicted picture can be coded only once.
void StreamEncoder::code_picture(const PictureInput& input, Packet packet) {
    const CodedPicture coded = pictures_.encode(input);
    packet.base = coded.base;
    packet.guided = coded.guided;
    if (!coded.guided.empty()) packet.colour_crc = crc_of(input.colour);
    packet_.clear();
    write_packet_body(packet_, packet, plan_.header.format.views);
    chain_.seal(packet_);
}

}  // namespace segdepth
