// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/packet/side_data.h"

#include <algorithm>
#include <cstring>

#include "format/packet/signed_varint.h"
#include "segdepth/codec.h"

namespace segdepth {
namespace {

template <class T>
void put_native(Bytes& out, const T* values, std::size_t count) {
    put_bytes(out, ByteSpan(reinterpret_cast<const std::uint8_t*>(values), sizeof(T) * count));
}

template <class T>
T read_native(ByteReader& in) {
    T value;
    std::memcpy(&value, in.bytes(sizeof value).data(), sizeof value);
    return value;
}

}  // namespace

void write_guide(Bytes& out, const Guide& guide) {
    out.clear();
    out.push_back(guide.key);
    put_varint(out, guide.colour.size());
    for (std::size_t view = 0; view < guide.colour.size(); ++view) {
        put_signed_varint(out, guide.timing[view].time);
        put_signed_varint(out, guide.timing[view].reach);
        put_varint(out, guide.colour[view].luma().width());
        put_varint(out, guide.colour[view].luma().height());
        for (const auto& plane : guide.colour[view].planes) put_native(out, plane.data(), plane.area());
    }
}

void read_guide(ByteSpan bytes, Guide& guide) {
    ByteReader in(bytes);
    guide.key = in.varint_up_to(1, "impossible guide");
    guide.colour.resize(in.varint_up_to(SEGDEPTH_MAX_VIEWS, "a guide has too many views"));
    for (std::size_t view = 0; view < guide.colour.size(); ++view) {
        guide.timing[view].time = read_signed_varint(in, kMaxTime, "impossible time in a guide");
        guide.timing[view].reach = read_signed_varint(in, kMaxTime, "impossible time in a guide");
        const int width = in.varint_up_to(SEGDEPTH_MAX_SIDE, "a guide is too wide");
        const int height = in.varint_up_to(SEGDEPTH_MAX_SIDE, "a guide is too high");
        for (auto& plane : guide.colour[view].planes) {
            const ByteSpan samples = in.bytes(static_cast<std::size_t>(width) * height);
            plane.resize(width, height);
            std::copy_n(samples.data(), samples.size(), plane.data());
        }
    }
    check_stream(in.remaining() == 0, "bytes follow a guide");
}

void write_layer(Bytes& out, ByteSpan header, std::uint32_t base_crc, Packet packet) {
    packet.key = true;  // so that it states its group
    packet.base = packet.header = packet.patches = {};
    packet.poses.clear();
    out.clear();
    put_block(out, header);
    put_little_endian(out, base_crc, 4);
    write_packet_body(out, packet, read_stream_header(header));
}

Layer read_layer(ByteSpan bytes) {
    ByteReader in(bytes);
    Layer layer;
    layer.header = read_stream_header(in.block());
    layer.base_crc = static_cast<std::uint32_t>(in.little_endian(4));
    layer.packet = read_packet_body(in.rest(), layer.header);
    check_stream(layer.packet.needs_colour(), "empty guided layer");
    const ValueMap::Kind kind = layer.packet.group.map.kind;
    check_stream(kind == ValueMap::Kind::plain || kind == ValueMap::Kind::grid,
                 "a guided layer on samples that are not depth");
    return layer;
}

void write_regions(Bytes& out, const Regions& regions, int top, int view_height, int views) {
    const View<const std::uint32_t> labels = regions.map.labels.view().rows(top, view_height * views);
    const std::vector<RegionSurface>& surfaces = regions.map.surfaces;
    SegdepthRegions head{};
    head.width = labels.width;
    head.height = view_height;
    head.views = views;
    head.count = static_cast<std::uint32_t>(surfaces.size());
    head.surfaces_offset = sizeof head;
    head.labels_offset = sizeof head + sizeof(SegdepthSurface) * surfaces.size();
    head.value_scale = regions.value_scale;
    head.value_offset = regions.value_offset;

    out.clear();
    out.reserve(head.labels_offset + sizeof(std::uint32_t) * labels.area());
    put_native(out, &head, 1);
    for (const RegionSurface& surface : surfaces) {
        SegdepthSurface flat{surface.view, surface.area, surface.order, surface.predicted, {}};
        std::ranges::copy(surface.coefficients, flat.coefficients);
        put_native(out, &flat, 1);
    }
    for (int y = 0; y < labels.height; ++y) put_native(out, labels.row(y), labels.width);
}

Regions read_regions(ByteSpan bytes) {
    ByteReader in(bytes);
    const auto head = read_native<SegdepthRegions>(in);
    check_limits(head.width, head.height, head.views);
    const std::size_t label_bytes = sizeof(std::uint32_t) * head.width * head.height * head.views;
    check_stream(head.surfaces_offset == sizeof head &&
                     head.labels_offset == sizeof head + sizeof(SegdepthSurface) * std::uint64_t{head.count} &&
                     bytes.size() == head.labels_offset + label_bytes,
                 "the sizes in the region data disagree");

    RegionExport regions;
    regions.surfaces.resize(head.count);
    for (RegionSurface& surface : regions.surfaces) {
        const auto flat = read_native<SegdepthSurface>(in);
        check_stream(flat.view >= 0 && flat.view < SEGDEPTH_MAX_VIEWS && flat.order >= 0 && flat.order <= 2 &&
                         flat.area >= 0 && flat.area <= SEGDEPTH_MAX_PIXELS,
                     "impossible surface in the region data");
        surface = {flat.view, flat.area, flat.order, flat.predicted != 0, std::to_array(flat.coefficients)};
    }
    regions.labels.resize(head.width, head.height * head.views);
    std::memcpy(regions.labels.data(), in.bytes(label_bytes).data(), label_bytes);
    check_stream(*std::max_element(regions.labels.data(), regions.labels.data() + regions.labels.area()) < head.count,
                 "a label has no surface");
    return {std::move(regions), head.value_scale, head.value_offset};
}

}  // namespace segdepth
