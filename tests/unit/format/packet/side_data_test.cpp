// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/side_data.h"

#include "support/test.h"

namespace segdepth::test {
namespace {

template <class Read>
void require_all_bytes_matter(const Bytes& bytes, std::size_t needed, const Read& read) {
    for (std::size_t size = 0; size < needed; ++size) REQUIRE_FAULT(Fault::damaged, read(ByteSpan(bytes).first(size)));
}

}  // namespace

TEST(a_guide_round_trips) {
    Guide guide;
    guide.key = true;
    guide.colour.resize(2);
    for (int i = 0; i < 6; ++i) guide.colour[i / 3].planes[i % 3].assign(5, 3, i);
    guide.timing[1] = {-kMaxTime, 17};
    Bytes bytes;
    write_guide(bytes, guide);
    Guide read;
    read_guide(bytes, read);
    REQUIRE(read.key && read.colour.size() == 2 && read.colour[1].planes == guide.colour[1].planes);
    REQUIRE(read.timing[1].time == -kMaxTime && read.timing[1].reach == 17);
    require_all_bytes_matter(bytes, bytes.size(), [&](ByteSpan cut) { read_guide(cut, read); });
}

TEST(a_layer_keeps_the_origin_of_a_predicted_picture) {
    StreamHeader header;
    header.format = {4, 4, 1, 16, 0, {}};
    header.step = 0.5;
    header.guided = true;
    const Bytes payload{7};
    Packet packet;
    packet.key = false;
    packet.group.map.origin = -5;
    packet.base = packet.guided = payload;
    packet.colour_crc = 42;
    packet.colour_offsets[0] = 3;
    Bytes bytes;
    write_layer(bytes, write_stream_header(header), 99, packet);
    const Layer layer = read_layer(bytes);
    REQUIRE(layer.base_crc == 99 && layer.packet.group.map.origin == -5 && layer.packet.colour_crc == 42);
    REQUIRE(layer.packet.colour_offsets[0] == 3 && layer.packet.guided[0] == 7 && layer.header.step == 0.5);
    require_all_bytes_matter(bytes, bytes.size(), read_layer);
}

TEST(regions_of_one_view_round_trip) {
    Regions regions{{Plane<std::uint32_t>(3, 4), {{0, 11, 0, false, {5}}, {1, 1, 1, true, {1, 2, 3}}}}, 0.5, -2};
    regions.map.labels(2, 3) = 1;
    Bytes bytes;
    write_regions(bytes, regions, 2, 2, 1);
    const Regions read = read_regions(bytes);
    REQUIRE(read.map.labels.height() == 2 && read.map.labels(2, 1) == 1 && read.value_offset == -2);
    REQUIRE(read.map.surfaces[1].predicted && read.map.surfaces[1].coefficients[2] == 3);
    require_all_bytes_matter(bytes, bytes.size(), read_regions);

    regions.map.labels(2, 3) = 2;
    write_regions(bytes, regions, 0, 2, 2);
    REQUIRE_FAULT(Fault::damaged, read_regions(bytes));
}

}  // namespace segdepth::test
