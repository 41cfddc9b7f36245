// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/packet.h"

#include <algorithm>

#include "format/packet/crc.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

const Bytes kHeader{1, 2, 3};
const Bytes kBase{10, 11, 12};
const Bytes kGuided{20, 21};

Bytes body_of(const Packet& packet, const StreamHeader& header = {}) {
    Bytes body;
    write_packet_body(body, packet, header);
    return body;
}

// A key packet, then predicted ones that are all alike, as in a still scene.
std::vector<Bytes> still_stream() {
    PacketChain chain(kHeader);
    std::vector<Bytes> packets;
    for (int i = 0; i < 4; ++i) {
        Packet packet;
        packet.key = i == 0;
        chain.seal(packets.emplace_back(body_of(packet)));
    }
    return packets;
}

}  // namespace

constexpr Refinement kRefinement{111, true, {{{1, 2}, {3, 4}, {5, 6, 7}, {4}}}};

TEST(the_crc_is_that_of_zlib) {
    ck_assert_uint_eq(crc_of(Bytes{'1', '2', '3', '4', '5', '6', '7', '8', '9'}), 0xcbf43926);
}

TEST(packets_hold_no_more_than_they_need) {
    Packet packet;
    packet.base = kBase;
    packet.checksum = 0x0807;
    REQUIRE(body_of(packet) == Bytes{16, 7, 8, 10, 11, 12});
    packet.checksum.reset();
    packet.group.version = 1;
    packet.colour_crc = 0x04030201;
    packet.colour_offsets[0] = -3;
    REQUIRE(body_of(packet) == Bytes{0, 10, 11, 12});
    packet.guided = kGuided;
    REQUIRE(body_of(packet) == Bytes{6, 1, 2, 3, 4, 5, 3, 10, 11, 12, 20, 21});
    packet.colour_offsets[0] = 0;
    packet.key = false;
    REQUIRE(body_of(packet) == Bytes{3, 1, 2, 3, 4, 3, 10, 11, 12, 20, 21});
}

TEST(a_packet_that_is_only_refined_has_a_short_colour_check) {
    StreamHeader header;
    header.guided = true;
    Packet packet;
    packet.key = false;
    packet.base = kBase;
    packet.refined = true;
    packet.colour_crc = 0x0403f201;
    REQUIRE(body_of(packet) == Bytes{9, 1, 0x72, 10, 11, 12});
    packet.refinement = kRefinement;
    const Bytes body = body_of(packet);
    REQUIRE(body == Bytes{9, 1, 0xf2, 0xef, 0xd1, 0x58, 0x9f, 10, 11, 12});
    const Packet read = read_packet_body(body, header);
    REQUIRE(read.refined && read.guided.empty() && read.colour_crc == 0x7201 && read.refinement == kRefinement);

    REQUIRE_FAULT(Fault::damaged, read_packet_body(Bytes{9, 1, 0xf2, 112, 0, 0, 0, 10}, header));  // its QP
    REQUIRE_FAULT(Fault::damaged, read_packet_body(Bytes{24, 0, 0, 1, 0x72, 10}, header));  // a key with no settings
    REQUIRE_FAULT(Fault::damaged, read_packet_body(body, StreamHeader{}));
}

TEST(every_field_round_trips) {
    StreamHeader header;
    header.format.views = 3;
    header.step = 1;
    header.guided = true;
    const GroupHeader group{2, 1234567, {9, {}}, {.origin = -70000, .hole = 5}};
    const std::vector<Pose> poses{{}, {kIdentity, {1, 2, 3}}, {}};
    const Bytes patches{40, 41};
    const Packet packet{true,  group,   kHeader, 0xfeedface,  poses,      patches,
                        kBase, kGuided, true,    kRefinement, 0xdeadbeef, {0, kMaxColourOffset, -17}};
    const Bytes body = body_of(packet, header);
    const Packet read = read_packet_body(body, header);
    REQUIRE(read.key && read.checksum == 0xfeedface && read.colour_crc == 0xdeadbeef);
    REQUIRE(read.refined && read.refinement == kRefinement);
    REQUIRE(read.group.first_number == 1234567 && read.group.guarantee == group.guarantee &&
            read.group.map == group.map);
    REQUIRE(std::ranges::equal(read.poses, poses) && std::ranges::equal(read.patches, patches));
    REQUIRE(std::ranges::equal(read_packet_start(body).header, kHeader));
    REQUIRE(read.colour_offsets == packet.colour_offsets);
    REQUIRE(std::ranges::equal(read.base, kBase) && std::ranges::equal(read.guided, kGuided));

    header.guided = false;
    REQUIRE_FAULT(Fault::damaged, read_packet_body(body, header));
    REQUIRE_FAULT(Fault::unsupported, read_packet_body(Bytes{32}, header));
    REQUIRE_FAULT(Fault::unsupported, read_packet_body(Bytes{0x90, 0x20}, header));
    REQUIRE_FAULT(Fault::damaged, read_packet_body(Bytes{33, 1}, header));
}

TEST(lost_doubled_and_reordered_packets_are_noticed) {
    const std::vector<Bytes> packets = still_stream();
    PacketChain chain(kHeader);
    REQUIRE(!chain.open(packets[1]));
    REQUIRE(chain.open(packets[0]));
    REQUIRE_FAULT(Fault::damaged, chain.open(packets[2]));
    REQUIRE(chain.open(packets[1]));
    REQUIRE_FAULT(Fault::damaged, chain.open(packets[1]));
    chain.break_off();
    REQUIRE_FAULT(Fault::damaged, chain.open(packets[2]));
    chain.restart();
    REQUIRE(!chain.open(packets[2]));
}

TEST(every_flipped_bit_and_any_other_header_are_noticed) {
    const std::vector<Bytes> packets = still_stream();
    PacketChain chain(kHeader);
    REQUIRE(chain.open(packets[0]));
    for (std::size_t bit = 0; bit < 8 * packets[1].size(); ++bit) {
        Bytes damaged = packets[1];
        damaged[bit / 8] ^= 1 << bit % 8;
        REQUIRE_FAULT(Fault::damaged, chain.open(damaged));
    }
    REQUIRE_FAULT(Fault::damaged, PacketChain(kBase).open(packets[0]));
}

}  // namespace segdepth::test
