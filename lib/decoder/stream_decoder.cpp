// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/stream_decoder.h"

#include <algorithm>
#include <cmath>

#include "decoder/guided_layer.h"
#include "format/packet/crc.h"

namespace segdepth {
namespace {

constexpr std::array kMethodNames{"auto", "merge", "hierarchy", "quadtree", "silhouettes", "edgeblocks"};

[[noreturn]] void no_picture() { throw Error(Fault::invalid_argument, "no picture has been decoded"); }

template <class T, class Convert>
View<const T> converted(WordView values, Plane<T>& plane, const Convert& convert) {
    plane.resize(values.width, values.height);
    std::transform(values.data, values.data + values.area(), plane.data(), convert);
    return plane.view();
}

}  // namespace

StreamDecoder::StreamDecoder(ByteSpan header, int threads)
    : header_bytes_(header.begin(), header.end()),
      header_(read_stream_header(header)),
      chain_(stream_identity(header)),
      pool_(threads) {}

void StreamDecoder::flush() {
    chain_.restart();
    next_number_ = -1;
}

std::optional<SegdepthPicture> StreamDecoder::decode(ByteSpan bytes) {
    picture_ = {};
    regions_.reset();
    // A packet that fails counts too: its caller is told of it, so it is not lost in silence.
    const std::int64_t expected = next_number_;
    if (next_number_ >= 0) ++next_number_;
    const std::optional<ByteSpan> body = chain_.open(bytes);
    if (!body) return std::nullopt;
    try {
        SegdepthPicture picture = decode_body(*body);
        if (picture.key) next_number_ = group_.version >= 2 ? group_.first_number + 1 : -1;
        picture.number = next_number_ >= 0 ? next_number_ - 1 : -1;
        // A number that goes back is the start of a piece that was joined on.
        picture.lost = expected >= 0 ? std::max<std::int64_t>(picture.number - expected, 0) : 0;
        return picture;
    } catch (...) {
        picture_ = {};
        chain_.break_off();
        throw;
    }
}

void StreamDecoder::start_group(const GroupHeader& group) {
    const bool same_format = group.version == group_.version && group.map.kind == group_.map.kind;
    if (!same_format) pictures_.reset();
    if (group.map != group_.map || group.guarantee != group_.guarantee) mapping_.reset();
    group_ = group;
    if (!mapping_)
        mapping_ = std::make_unique<ValueMapping>(value_format(header_), group.guarantee.tolerance, group.map);
    if (!pictures_) pictures_ = std::make_unique<PictureDecoder>(coding_format(header_, group), pool_);
}

void StreamDecoder::decode_values(const Packet& packet) {
    const bool identity = mapping_->is_identity();
    check_stream(packet.patches.empty() || (!identity && group_.version >= 2), "misplaced patches");
    if (!identity) values_.read(*mapping_, picture_, packet.key, packet.patches, pool_);

    check_stream(packet.checksum.has_value() == has_checksum(group_, packet.key), "missing or misplaced checksum");
    if (!packet.checksum) return;
    const std::uint32_t crc = identity ? crc_of(picture_) : crc_of(values_.values(), header_.is_float());
    if (checksum_from(crc, group_) != *packet.checksum && verifies_) {
        throw Error(Fault::damaged,
                    "checksum mismatch: the packet is intact, but does not decode to the depth that its encoder meant. "
                    "This is a fault in segdepth or in the machine; keep the source, and report it");
    }
}

// A finisher may not see every picture, so each is given the settings in full.
void StreamDecoder::recall_refinement(Packet& packet) {
    if (packet.key || packet.refinement) refinement_ = packet.refinement;
    if (!packet.refined) return;
    check_stream(group_.version >= 2 && refinement_, "a refinement has no settings");
    packet.refinement = refinement_;
}

SegdepthPicture StreamDecoder::decode_body(ByteSpan body) {
    Packet packet = read_packet_body(body, header_);
    if (packet.key) start_group(packet.group);
    packet.group = group_;
    picture_ = pictures_->decode(packet.base, packet.key);
    decode_values(packet);

    report_ = pictures_->report();
    layer_.clear();
    if (!packet.guided.empty()) describe_guided_layer(coding_format(header_, group_), packet.guided, report_);
    list_figures(packet);
    recall_refinement(packet);
    if (packet.needs_colour()) write_layer(layer_, header_bytes_, crc_of(picture_), packet);

    StreamHeader description = header_;
    description.format.version = group_.version;
    description.guarantee = group_.guarantee;
    description.poses = packet.poses;
    picture_header_ = write_unguided_header(std::move(description));

    SegdepthPicture picture{};
    picture.key = packet.key;
    picture.method = kMethodNames.at(static_cast<std::size_t>(report_.method));
    picture.figures = figures_.data();
    picture.figure_count = static_cast<int>(figures_.size());
    picture.header = {picture_header_.data(), picture_header_.size()};
    picture.layer = {layer_.data(), layer_.size()};
    return picture;
}

void StreamDecoder::list_figures(const Packet& packet) {
    figures_ = {
        {"regions", static_cast<double>(report_.regions)},
        {"guided", packet.needs_colour() ? 1.0 : 0.0},
        {"partition_bits", std::round(report_.partition_bits)},
        {"surface_bits", std::round(report_.surface_bits)},
        {"residual_bits", std::round(report_.residual_bits) + 8.0 * static_cast<double>(packet.patches.size())},
        {"guided_bits", 8.0 * static_cast<double>(packet.guided.size() + (packet.refinement ? kRefinementBytes : 0))},
    };
    if (packet.refined) figures_.push_back({"refined", 1});
    if (report_.qp >= 0) figures_.push_back({"qp", static_cast<double>(report_.qp)});
    for (const auto& [name, value] : report_.extras) figures_.push_back({name.c_str(), value});
}

const Regions& StreamDecoder::region_export() {
    if (picture_.empty()) no_picture();
    if (regions_) return *regions_;
    Regions& regions = regions_.emplace(Regions{pictures_->regions()});
    const ValueMap& map = group_.map;
    if (map.kind == ValueMap::Kind::multiples) {
        regions.value_scale = map.scale;
    } else if (header_.is_float() || map.kind == ValueMap::Kind::curve) {
        regions.value_scale = mapping_->grid_step();
        regions.value_offset = mapping_->grid_step() * (map.origin - 1);
    }
    return regions;
}

WordView StreamDecoder::values() const {
    return picture_.empty() || mapping_->is_identity() ? WordView() : values_.values();
}

void StreamDecoder::draw(SegdepthDraw what, const SegdepthImage& image) {
    if (picture_.empty()) no_picture();
    const LabelView labels = what == SEGDEPTH_DRAW_DEPTH ? LabelView() : region_export().map.labels.view();
    if (header_.is_float()) {
        draw_picture(converted(values(), floats_, [](Word word) { return float_of(word); }), labels, what, image);
        return;
    }
    const auto narrowed = [](Word word) { return static_cast<Sample>(word); };
    const DepthView depth = values().empty() ? picture_ : converted(values(), integers_, narrowed);
    draw_picture(depth, header_.format.bit_depth, labels, what, image);
}

ByteSpan StreamDecoder::regions() {
    write_regions(region_bytes_, region_export(), 0, header_.format.height, header_.format.views);
    return region_bytes_;
}

}  // namespace segdepth
