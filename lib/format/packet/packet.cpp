// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/packet.h"

#include <algorithm>

#include "format/packet/crc.h"
#include "format/packet/signed_varint.h"
#include "image/float_depth.h"

namespace segdepth {
namespace {

constexpr int kCrcBytes = 4;

enum PacketFlag : std::uint8_t { kPredicted = 1, kHasGuided = 2, kOffsets = 4, kOrigin = 8, kPacketFlags = 15 };

}  // namespace

void write_packet_body(Bytes& out, const Packet& packet, int views) {
    const auto offsets = std::span(packet.colour_offsets).first(views);
    unsigned flags = packet.key ? 0 : kPredicted;
    if (packet.key && packet.origin != 0) flags |= kOrigin;
    if (!packet.guided.empty()) {
        flags |= kHasGuided;
        if (std::ranges::any_of(offsets, [](int offset) { return offset != 0; })) flags |= kOffsets;
    }

    out.push_back(flags);
    if (flags & kOrigin) put_signed_varint(out, packet.origin);
    if (!(flags & kHasGuided)) {
        put_bytes(out, packet.base);
        return;
    }
    put_little_endian(out, packet.colour_crc, kCrcBytes);
    if (flags & kOffsets) {
        for (const int offset : offsets) put_signed_varint(out, offset);
    }
    put_block(out, packet.base);
    put_bytes(out, packet.guided);
}

Packet read_packet_body(ByteSpan body, const StreamHeader& header) {
    ByteReader in(body);
    const unsigned flags = in.byte();
    if (flags & ~unsigned{kPacketFlags}) {
        throw Error(Fault::unsupported, "a packet uses tools that this version lacks; it needs a newer segdepth");
    }
    Packet packet;
    packet.key = !(flags & kPredicted);
    if (flags & kOrigin) {
        check_stream(packet.key && header.step > 0, "misplaced origin");
        packet.origin = static_cast<int>(read_signed_varint(in, kMaxOrigin, "origin too large"));
    }
    if (!(flags & kHasGuided)) {
        check_stream(!(flags & kOffsets), "colour offsets without a guided layer");
        packet.base = in.rest();
        return packet;
    }
    check_stream(header.guided, "a guided layer in an unguided stream");
    packet.colour_crc = static_cast<std::uint32_t>(in.little_endian(kCrcBytes));
    if (flags & kOffsets) {
        for (int& offset : std::span(packet.colour_offsets).first(header.format.views)) {
            offset = static_cast<int>(read_signed_varint(in, kMaxColourOffset, "colour offset too large"));
        }
    }
    packet.base = in.block();
    packet.guided = in.rest();
    check_stream(!packet.guided.empty(), "empty guided layer");
    return packet;
}

PacketChain::PacketChain(ByteSpan unpadded_header) : header_crc_(crc_of(unpadded_header)) {}

void PacketChain::seal(Bytes& body) {
    const std::uint32_t crc = crc_of(body, body.at(0) & kPredicted ? last_crc_.value_or(0) : header_crc_);
    put_little_endian(body, crc, kCrcBytes);
    last_crc_ = crc;
}

std::optional<ByteSpan> PacketChain::open(ByteSpan packet) {
    check_stream(packet.size() > kCrcBytes, "the packet is too short");
    const ByteSpan body = packet.first(packet.size() - kCrcBytes);
    const auto crc = static_cast<std::uint32_t>(ByteReader(packet.last(kCrcBytes)).little_endian(kCrcBytes));
    if (body[0] & kPredicted) {
        if (!started_) return std::nullopt;
        check_stream(last_crc_ && crc == crc_of(body, *last_crc_),
                     "CRC mismatch: this packet is damaged, or one before it was lost or damaged. "
                     "Decoding resumes at the next key frame");
    } else {
        started_ = true;  // even if it is damaged: the frames that depend on it are lost, not merely skipped
        check_stream(crc == crc_of(body, header_crc_),
                     "CRC mismatch: this key frame is damaged, or belongs to a stream with another size, bit depth, "
                     "units, cameras or guidance. Pieces that are joined must agree in all of these");
    }
    last_crc_ = crc;
    return body;
}

void PacketChain::restart() {
    last_crc_.reset();
    started_ = false;
}

}  // namespace segdepth
