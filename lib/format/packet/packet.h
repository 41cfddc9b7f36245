// SPDX-License-Identifier: LGPL-2.1-or-later
// Packets (format 1.5) and the chain of CRCs that ties each to the one before (format 1.4).
#pragma once

#include <array>
#include <optional>

#include "base/bytes.h"
#include "format/packet/stream_header.h"
#include "segdepth/types.h"

namespace segdepth {

inline constexpr int kMaxColourOffset = (1 << 30) - 1;

// The spans borrow from whatever the packet was made from.
struct Packet {
    bool key = true;
    int origin = 0;  // of float depth (format 1.6); only key packets state it
    ByteSpan base;
    ByteSpan guided;  // when empty, the two fields below are not sent
    std::uint32_t colour_crc = 0;
    std::array<int, SEGDEPTH_MAX_VIEWS> colour_offsets{};  // milliseconds from the depth to each view's colour
};

// A packet without its CRC.
void write_packet_body(Bytes& out, const Packet& packet, int views);
Packet read_packet_body(ByteSpan body, const StreamHeader& header);

// One chain either seals or opens the packets of one stream, in order.
class PacketChain {
public:
    explicit PacketChain(ByteSpan unpadded_header);

    // Appends the CRC to a body.
    void seal(Bytes& body);

    // The body of a sound packet, or nothing for a predicted one that comes before any key packet.
    // Throws Fault::damaged otherwise, and then the chain is as it was.
    std::optional<ByteSpan> open(ByteSpan packet);

    // After a seek.
    void restart();
    // After a packet that was sound but could not be used: nothing may be predicted from it.
    void break_off() { last_crc_.reset(); }

private:
    std::uint32_t header_crc_;
    std::optional<std::uint32_t> last_crc_;
    bool started_ = false;
};

}  // namespace segdepth
