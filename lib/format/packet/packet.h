// SPDX-License-Identifier: LGPL-2.1-or-later
// Packets (format 1.5) and the chain of CRCs that ties each to the one before (format 1.4).
#pragma once

#include <array>
#include <optional>

#include "base/bytes.h"
#include "format/packet/stream_header.h"
#include "format/refinement/refinement.h"
#include "segdepth/types.h"

namespace segdepth {

inline constexpr int kMaxColourOffset = (1 << 30) - 1;

// What a key packet states for itself and the predicted packets that follow it.
struct GroupHeader {
    int version = kNewestVersion;
    std::int64_t first_number = 0;  // of the key picture, counted from the start of its encode; not in format 1
    Guarantee guarantee;
    ValueMap map;
};

// The spans borrow from whatever the packet was made from.
struct Packet {
    bool key = true;
    GroupHeader group;  // only key packets have these two
    ByteSpan header;    // the stream's, or none
    std::optional<std::uint32_t> checksum;
    std::vector<Pose> poses;  // none, or one for each view
    ByteSpan patches;
    ByteSpan base;
    ByteSpan guided;
    bool refined = false;
    std::optional<Refinement> refinement;  // if it is refined and has none, the last one of its group holds

    [[nodiscard]] bool needs_colour() const { return refined || !guided.empty(); }
    // The bits of `colour_crc` that are sent. Little depends on a refinement, and its packets are small.
    [[nodiscard]] std::uint32_t colour_crc_mask() const { return guided.empty() ? 0x7fff : 0xffffffff; }

    // These two are sent only if it needs colour.
    std::uint32_t colour_crc = 0;
    std::array<int, SEGDEPTH_MAX_VIEWS> colour_offsets{};  // milliseconds from the depth to each view's colour
};

// Whether a picture has a checksum, and that checksum given the CRC of its values. Without a guarantee it is half as
// long, since lossy packets are small and their errors no surprise.
inline bool has_checksum(const GroupHeader& group, bool key) {
    return group.version >= 2 && (key || !group.guarantee.empty());
}
inline std::uint32_t checksum_from(std::uint32_t crc, const GroupHeader& group) {
    return group.guarantee.empty() ? crc & 0xffff : crc;
}

// The format that a group's pictures are coded in.
PictureFormat coding_format(const StreamHeader& header, const GroupHeader& group);

// A packet without its CRC.
void write_packet_body(Bytes& out, const Packet& packet, const StreamHeader& header);
Packet read_packet_body(ByteSpan body, const StreamHeader& header);

// As much of a packet as can be read without knowing its stream: `key` and `header`. Nothing is checked.
Packet read_packet_start(ByteSpan packet);

// One chain either seals or opens the packets of one stream, in order.
class PacketChain {
public:
    // Takes what stream_identity() gives.
    explicit PacketChain(ByteSpan identity);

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
