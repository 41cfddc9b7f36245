// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/edgeblocks/edgeblocks.h"

#include <bit>
#include <limits>
#include <numeric>

#include "format/entropy/check_coded.h"
#include "format/papers/edgeblocks/block_picture.h"
#include "format/papers/edgeblocks/index_list.h"

namespace segdepth::methods {

Bytes EdgeblocksHeader::write() const {
    Bytes out;
    for (const int field : {block_size, sigma, alpha, threshold, link_radius}) put_varint(out, field);
    put_varint(out, levels.size());
    for (std::size_t i = 0; i < levels.size(); ++i) put_varint(out, levels[i] - (i > 0 ? levels[i - 1] : 0));
    for (const int count : blocks) put_varint(out, count);
    check_readable([&] { read(out); });
    return out;
}

EdgeblocksHeader EdgeblocksHeader::read(ByteSpan bytes) {
    ByteReader reader(bytes);
    EdgeblocksHeader header;
    header.block_size = reader.varint_up_to(kMaxEdgeBlock, "the block size is out of range");
    check_stream(header.block_size >= kMinBlock && std::has_single_bit(0U + header.block_size),
                 "the block size is out of range");
    header.sigma = reader.varint_up_to(kMaxEdgeSigma * kSixteenths, "sigma is out of range");
    check_stream(2 * header.sigma >= kSixteenths, "sigma is out of range");
    header.alpha = reader.varint_up_to(kMaxAlpha * kSixteenths, "alpha is out of range");
    header.threshold =
        reader.varint_up_to(kMaxContourThreshold * kSixteenths, "the contours' threshold is out of range");
    header.link_radius = reader.varint_up_to(kMaxLinkRadius, "the linking radius is out of range");
    header.levels.resize(reader.varint_up_to(kMaxSegments, "too many segments"));
    check_stream(!header.levels.empty(), "no segments");
    int level = 0;
    for (int& next : header.levels)
        next = level += reader.varint_up_to(65535 - level, "a segment's depth is out of range");
    for (int& count : header.blocks) count = reader.varint_up_to(std::numeric_limits<int>::max(), "too many blocks");
    return header;
}

LabelPlane decode_edgeblocks(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth) {
    const EdgeblocksHeader header = EdgeblocksHeader::read(layer.parameters);
    BlockPicture picture(guidance, header, depth, layer.qp);
    ByteReader partition(layer.partition);
    Bytes indices = inflate_indices(partition.block(), 2 * picture.samples().area());
    BlockStreams<RangeReader> streams{RangeReader(partition.rest()), RangeReader(layer.surfaces),
                                      RangeReader(layer.residual), std::move(indices)};

    BlockChoice choice;
    std::array<int, kBlockModes> blocks{};
    for (int y = 0; y < depth.height; y += header.block_size) {
        for (int x = 0; x < depth.width; x += header.block_size) {
            picture.code_block(streams, {x, y, header.block_size}, choice);
            ++blocks[choice.mode];
        }
    }
    check_stream(blocks == header.blocks, "the block modes differ from their counts");

    LabelPlane labels(depth.width, depth.height);
    for (int y = 0; y < depth.height; ++y) {
        std::copy_n(picture.samples().row(y), depth.width, depth.row(y));
        std::copy_n(picture.segments().row(y), depth.width, labels.row(y));
    }
    return labels;
}

void describe_edgeblocks(const MethodLayer& layer, PictureReport& report) {
    constexpr std::array<const char*, kBlockModes> kNames{"smooth",   "contour",   "displaced", "spatial",
                                                          "temporal", "corrected", "listed"};
    const EdgeblocksHeader header = EdgeblocksHeader::read(layer.parameters);
    const double total = std::accumulate(header.blocks.begin(), header.blocks.end(), 0.0);
    check_stream(total > 0, "no blocks");
    for (int mode = 0; mode < kBlockModes; ++mode)
        report.extras.emplace_back(std::string("share_") + kNames[mode], header.blocks[mode] / total);
}

}  // namespace segdepth::methods
