// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/packet.h"

#include <algorithm>

#include "format/packet/camera_syntax.h"
#include "format/packet/crc.h"
#include "format/packet/signed_varint.h"

namespace segdepth {
namespace {

constexpr int kCrcBytes = 4;

constexpr unsigned kStatesRefinement = 0x8000;  // beside a short colour CRC

constexpr std::uint64_t kMaxNumber = std::uint64_t{1} << 62;

// Those that most packets have are in the first byte of the varint.
enum PacketFlag : unsigned {
    kPredicted = 1,
    kHasGuided = 2,
    kOffsets = 4,
    kRefined = 8,
    kOriginOfVersion1 = 8,
    kHasChecksum = 16,  // every key packet of format 2 has it, and none of format 1
    kHasNumber = 32,
    kHasGuarantee = 64,
    kHasPatches = 128,
    kHasMap = 256,
    kHasHeader = 512,
    kHasPoses = 1024,
    kOrigin = 2048,
    kPacketFlagsOfVersion1 = 15,
    kKeyFlags = kOrigin | kHasNumber | kHasGuarantee | kHasMap | kHasHeader,
    kPacketFlags = 4095,
};

int checksum_bytes(unsigned flags) { return flags & (kPredicted | kHasGuarantee) ? 4 : 2; }

unsigned flags_of(const Packet& packet, int views) {
    const GroupHeader& group = packet.group;
    const auto offsets = std::span(packet.colour_offsets).first(views);
    unsigned flags = 0;
    if (group.map.origin != 0) flags |= group.version >= 2 ? kOrigin : kOriginOfVersion1;
    if (group.first_number != 0) flags |= kHasNumber;
    if (!group.guarantee.empty()) flags |= kHasGuarantee;
    if (needs_writing(group.map)) flags |= kHasMap;
    if (!packet.header.empty()) flags |= kHasHeader;
    if (!packet.key) flags = kPredicted;
    if (packet.key ? group.version >= 2 : packet.checksum.has_value()) flags |= kHasChecksum;
    if (!packet.patches.empty()) flags |= kHasPatches;
    if (!packet.poses.empty()) flags |= kHasPoses;
    if (!packet.guided.empty()) flags |= kHasGuided;
    if (packet.refined) flags |= kRefined;
    if (packet.needs_colour() && std::ranges::any_of(offsets, [](int offset) { return offset != 0; }))
        flags |= kOffsets;
    return flags;
}

unsigned read_start(ByteReader& in, Packet& packet) {
    std::uint64_t flags = in.varint();
    packet.key = !(flags & kPredicted);
    packet.group.version = packet.key && !(flags & kHasChecksum) ? 1 : 2;
    if (flags & ~std::uint64_t{packet.group.version == 1 ? kPacketFlagsOfVersion1 : kPacketFlags}) {
        throw Error(Fault::unsupported, "a packet uses tools that this version lacks; it needs a newer segdepth");
    }
    if (packet.group.version == 1 && (flags & kOriginOfVersion1)) flags ^= kOriginOfVersion1 | kOrigin;
    check_stream(packet.key || !(flags & kKeyFlags), "a predicted packet has the fields of a key packet");
    if (flags & kHasHeader) packet.header = in.block();
    return static_cast<unsigned>(flags);
}

void read_group(ByteReader& in, unsigned flags, const StreamHeader& header, GroupHeader& group) {
    if (flags & kHasNumber) {
        const std::uint64_t number = in.varint();
        check_stream(number < kMaxNumber, "impossible picture number");
        group.first_number = static_cast<std::int64_t>(number);
    }
    if (flags & kHasGuarantee) {
        group.guarantee = read_guarantee(in);
        check_stream(!group.guarantee.empty(), "empty guarantee");
    }
    if (flags & kHasMap) group.map = read_value_map(in, header.is_float());
    if (flags & kOrigin) {
        check_stream(header.step > 0 || group.map.kind == ValueMap::Kind::grid, "misplaced origin");
        group.map.origin = static_cast<int>(read_signed_varint(in, kMaxOrigin, "origin too large"));
    }
}

// Whether a refined packet must state its refinement, and cannot take over an earlier one.
bool stands_alone(unsigned flags) { return !(flags & kPredicted) || (flags & kHasGuided); }

void write_colour_fields(Bytes& out, unsigned flags, const Packet& packet, int views) {
    const bool states = packet.refined && packet.refinement;
    check_writer(!packet.refined || states || !stands_alone(flags), "a refinement has no settings");
    if (flags & kHasGuided) {
        put_little_endian(out, packet.colour_crc, kCrcBytes);
    } else {
        put_little_endian(out, (packet.colour_crc & packet.colour_crc_mask()) | (states ? kStatesRefinement : 0), 2);
    }
    if (packet.refined && packet.refinement) write_refinement(out, *packet.refinement);
    for (int view = 0; view < views && (flags & kOffsets); ++view) put_signed_varint(out, packet.colour_offsets[view]);
}

void read_colour_fields(ByteReader& in, unsigned flags, int views, Packet& packet) {
    packet.refined = flags & kRefined;
    packet.colour_crc = static_cast<std::uint32_t>(in.little_endian(flags & kHasGuided ? kCrcBytes : 2));
    bool states = packet.refined;
    if (!(flags & kHasGuided)) {
        states = packet.colour_crc & kStatesRefinement;
        packet.colour_crc &= ~kStatesRefinement;
        check_stream(states || !stands_alone(flags), "a key packet does not state its refinement");
    }
    if (states) packet.refinement = read_refinement(in);
    for (int view = 0; view < views && (flags & kOffsets); ++view) {
        packet.colour_offsets[view] =
            static_cast<int>(read_signed_varint(in, kMaxColourOffset, "colour offset too large"));
    }
}

}  // namespace

PictureFormat coding_format(const StreamHeader& header, const GroupHeader& group) {
    PictureFormat format = coding_format(header);
    format.version = group.version;
    if (group.map.kind == ValueMap::Kind::curve) {
        format.bit_depth = 16;
        format.invalid = std::min(format.invalid, 0);
        format.cameras.clear();
    }
    return format;
}

void write_packet_body(Bytes& out, const Packet& packet, const StreamHeader& header) {
    const GroupHeader& group = packet.group;
    const unsigned flags = flags_of(packet, header.format.views);
    put_varint(out, flags);
    if (flags & kHasHeader) put_block(out, packet.header);
    if (flags & kHasNumber) put_varint(out, group.first_number);
    if (flags & kHasGuarantee) write_guarantee(out, group.guarantee);
    if (flags & kHasMap) write_value_map(out, group.map, header.is_float());
    if (packet.key && group.map.origin != 0) put_signed_varint(out, group.map.origin);
    if (flags & kHasChecksum) put_little_endian(out, packet.checksum.value_or(0), checksum_bytes(flags));
    if (flags & kHasPoses) write_poses(out, packet.poses);
    if (flags & kHasPatches) put_block(out, packet.patches);
    if (packet.needs_colour()) write_colour_fields(out, flags, packet, header.format.views);
    if (!(flags & kHasGuided)) {
        put_bytes(out, packet.base);
        return;
    }
    put_block(out, packet.base);
    put_bytes(out, packet.guided);
}

Packet read_packet_body(ByteSpan body, const StreamHeader& header) {
    ByteReader in(body);
    Packet packet;
    const unsigned flags = read_start(in, packet);
    read_group(in, flags, header, packet.group);
    if (flags & kHasChecksum) packet.checksum = static_cast<std::uint32_t>(in.little_endian(checksum_bytes(flags)));
    if (flags & kHasPoses) packet.poses = read_poses(in, header.format.views);
    if (flags & kHasPatches) packet.patches = in.block();
    if (flags & (kHasGuided | kRefined)) {
        check_stream(header.guided, "a guided layer in an unguided stream");
        read_colour_fields(in, flags, header.format.views, packet);
    } else {
        check_stream(!(flags & kOffsets), "colour offsets without a guided layer");
    }
    if (!(flags & kHasGuided)) {
        packet.base = in.rest();
        return packet;
    }
    packet.base = in.block();
    packet.guided = in.rest();
    check_stream(!packet.guided.empty(), "empty guided layer");
    return packet;
}

Packet read_packet_start(ByteSpan packet) {
    ByteReader in(packet);
    Packet start;
    read_start(in, start);
    return start;
}

PacketChain::PacketChain(ByteSpan identity) : header_crc_(crc_of(identity)) {}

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
        check_stream(
            crc == crc_of(body, header_crc_),
            "CRC mismatch: this key frame is damaged, or belongs to a stream with another size, bit depth, "
            "units, 'no reading' values, cameras or guidance. Pieces that are joined must agree in all of these");
    }
    last_crc_ = crc;
    return body;
}

void PacketChain::restart() {
    last_crc_.reset();
    started_ = false;
}

}  // namespace segdepth
