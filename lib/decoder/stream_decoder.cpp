// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/stream_decoder.h"

#include <cmath>

#include "decoder/guided_layer.h"
#include "format/packet/crc.h"

namespace segdepth {
namespace {

constexpr std::array kMethodNames{"auto", "merge", "hierarchy", "quadtree", "silhouettes", "edgeblocks"};

[[noreturn]] void no_picture() { throw Error(Fault::invalid_argument, "no picture has been decoded"); }

}  // namespace

StreamDecoder::StreamDecoder(ByteSpan header, int threads)
    : header_bytes_(header.begin(), header.end()),
      header_(read_stream_header(header)),
      picture_header_(write_unguided_header(header_)),
      chain_(unpadded_header(header)),
      pool_(threads),
      scale_{header_.step, 0} {}

std::optional<SegdepthPicture> StreamDecoder::decode(ByteSpan bytes) {
    picture_ = {};
    regions_.reset();
    const std::optional<ByteSpan> body = chain_.open(bytes);
    if (!body) return std::nullopt;
    try {
        return decode_body(*body);
    } catch (...) {
        picture_ = {};
        chain_.break_off();
        throw;
    }
}

SegdepthPicture StreamDecoder::decode_body(ByteSpan body) {
    Packet packet = read_packet_body(body, header_);
    if (packet.key) scale_.origin = packet.origin;
    packet.origin = scale_.origin;
    if (!pictures_) pictures_.emplace(coding_format(header_), pool_);
    picture_ = pictures_->decode(packet.base, packet.key);

    report_ = pictures_->report();
    layer_.clear();
    if (!packet.guided.empty()) {
        describe_guided_layer(packet.guided, report_);
        write_layer(layer_, header_bytes_, crc_of(picture_), packet);
    }
    list_figures(packet);
    return {.key = packet.key,
            .method = kMethodNames.at(static_cast<std::size_t>(report_.method)),
            .figures = figures_.data(),
            .figure_count = static_cast<int>(figures_.size()),
            .header = {picture_header_.data(), picture_header_.size()},
            .layer = {layer_.data(), layer_.size()},
            .reserved = {}};
}

void StreamDecoder::list_figures(const Packet& packet) {
    figures_ = {
        {"regions", static_cast<double>(report_.regions)},
        {"guided", packet.guided.empty() ? 0.0 : 1.0},
        {"partition_bits", std::round(report_.partition_bits)},
        {"surface_bits", std::round(report_.surface_bits)},
        {"residual_bits", std::round(report_.residual_bits)},
        {"guided_bits", 8.0 * static_cast<double>(packet.guided.size())},
    };
    if (report_.qp >= 0) figures_.push_back({"qp", static_cast<double>(report_.qp)});
    for (const auto& [name, value] : report_.extras) figures_.push_back({name.c_str(), value});
}

const Regions& StreamDecoder::region_export() {
    if (picture_.empty() || !pictures_) no_picture();
    if (regions_) return *regions_;
    const double step = scale_.step;
    return regions_.emplace(
        Regions{pictures_->regions(), step > 0 ? step : 1, step > 0 ? step * (scale_.origin - 1) : 0});
}

void StreamDecoder::draw(SegdepthDraw what, const SegdepthImage& image) {
    if (picture_.empty()) no_picture();
    const LabelView labels = what == SEGDEPTH_DRAW_DEPTH ? LabelView() : region_export().map.labels.view();
    if (scale_.step == 0) {
        draw_picture(picture_, header_.format.bit_depth, labels, what, image);
        return;
    }
    floats_.resize(picture_.width, picture_.height);
    dequantise(picture_, scale_, floats_.view());
    draw_picture(floats_.view(), labels, what, image);
}

ByteSpan StreamDecoder::regions() {
    write_regions(region_bytes_, region_export(), 0, header_.format.height, header_.format.views);
    return region_bytes_;
}

}  // namespace segdepth
