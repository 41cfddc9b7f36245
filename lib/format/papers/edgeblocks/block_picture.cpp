// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/edgeblocks/block_picture.h"

#include "format/entropy/check_coded.h"

namespace segdepth::methods {
namespace {

EdgeMap colour_contours(const Guidance& guidance, const EdgeblocksHeader& header) {
    const PictureFormat& format = guidance.format;
    const EdgeSettings settings{1.0 * header.sigma / kSixteenths, 1.0 * header.alpha / kSixteenths,
                                1.0 * header.threshold / kSixteenths};
    EdgeMap stacked(format.width, format.height * format.views);
    guidance.pool.run(format.views, [&](int view) {
        EdgeMap edges = detect_edges(padded(guidance.colour[view].luma().view(), 1), settings);
        link_edges(edges, header.link_radius);
        copy(edges.view(), guidance.view_of(stacked.view(), view));
    });
    return stacked;
}

std::vector<std::uint8_t> nearest_levels(std::span<const int> levels, int max_value) {
    check_stream(levels.back() <= max_value, "a segment's depth is out of range");
    std::vector<std::uint8_t> nearest;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        const int last = i + 1 < levels.size() ? (levels[i] + levels[i + 1]) / 2 : max_value;
        nearest.resize(last + 1, static_cast<std::uint8_t>(i));
    }
    return nearest;
}

}  // namespace

BlockPicture::BlockPicture(const Guidance& guidance, const EdgeblocksHeader& header, DepthView base, int qp)
    : levels_(header.levels),
      segment_of_(nearest_levels(levels_, guidance.format.max_value())),
      max_value_(guidance.format.max_value()),
      step_(transform_step(qp)),
      base_(base),
      contours_(colour_contours(guidance, header)),
      samples_(rounded_up(base.width, header.block_size), rounded_up(base.height, header.block_size)),
      segments_(samples_),
      has_edge_(samples_.width() / header.block_size, samples_.height() / header.block_size) {}

int BlockPicture::cut_pieces(Block block, Point vector, Tile& pieces) const {
    constexpr int kOpen = -1;
    constexpr int kOnContour = -2;
    const int size = block.size;
    const View<const std::uint8_t> contours = contours_.view();
    for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) {
            pieces[y * size + x] =
                contours.clamped(block.x + x + vector.x, block.y + y + vector.y) != 0 ? kOnContour : kOpen;
        }
    }
    int count = 0;
    int contour_piece = -1;
    Tile pending;
    for (int first = 0; first < block.area(); ++first) {
        if (pieces[first] == kOnContour) {
            if (contour_piece < 0) contour_piece = count++;
            pieces[first] = contour_piece;
        }
        if (pieces[first] != kOpen) continue;
        int waiting = 0;
        const auto reach = [&](int at) {
            if (pieces[at] != kOpen) return;
            pieces[at] = count;
            pending[waiting++] = at;
        };
        for (reach(first); waiting > 0;) {
            const int at = pending[--waiting];
            if ((at & (size - 1)) != 0) reach(at - 1);
            if (((at + 1) & (size - 1)) != 0) reach(at + 1);
            if (at >= size) reach(at - size);
            if (at + size < block.area()) reach(at + size);
        }
        ++count;
    }
    return count;
}

void BlockPicture::predict_segments(Block block, const BlockChoice& choice, Tile& segments) const {
    if (choice.mode == kSpatialSegments) {
        predict_block(segments_, block, choice.spatial_mode, segments);
        return;
    }
    for (int y = 0; y < block.size; ++y) {
        for (int x = 0; x < block.size; ++x) {
            const int sample = base_.clamped(block.x + x + choice.vector.x, block.y + y + choice.vector.y);
            segments[y * block.size + x] = segment_of_[std::min(sample, max_value_)];
        }
    }
}

void BlockPicture::predict_from_segments(Block block, const Tile& segments, Tile& prediction) const {
    std::array<int, kMaxSegments> sums{};
    std::array<int, kMaxSegments> counts{};
    for (const Point side : {Point{-1, 0}, Point{-1, -1}, Point{0, -1}, Point{1, -1}}) {
        const Point corner{block.x + side.x * block.size, block.y + side.y * block.size};
        if (!samples_.contains(corner.x, corner.y)) continue;
        for (int y = corner.y; y < corner.y + block.size; ++y) {
            for (int x = corner.x; x < corner.x + block.size; ++x) {
                sums[segments_(x, y)] += samples_(x, y);
                ++counts[segments_(x, y)];
            }
        }
    }
    for (int i = 0; i < block.area(); ++i) {
        const int segment = segments[i];
        prediction[i] =
            counts[segment] > 0 ? (sums[segment] + counts[segment] / 2) / counts[segment] : levels_[segment];
    }
}

template <class Coder>
int BlockPicture::code_index(BlockStreams<Coder>& streams, int index) const {
    if constexpr (Coder::kReading) {
        check_coded<Coder>(streams.indices_read < streams.indices.size(), "the list of segment indices ends early");
        index = streams.indices[streams.indices_read++];
    } else {
        streams.indices.push_back(static_cast<std::uint8_t>(index));
    }
    check_coded<Coder>(index >= 0 && index < std::ssize(levels_), "a segment index is out of range");
    return index;
}

// Each pixel says whether its prediction is wrong, knowing how that compares with the segments coded around it.
template <class Coder>
void BlockPicture::code_corrections(Coder& coder, Block block, const Tile& predicted, Tile& segments) {
    const int size = block.size;
    for (int i = 0; i < block.area(); ++i) {
        const int x = i % size;
        const int y = i / size;
        const int guess = predicted[i];
        const int left = x > 0 ? segments[i - 1] : block.x > 0 ? segments_(block.x - 1, block.y + y) : guess;
        const int above = y > 0 ? segments[i - size] : block.y > 0 ? segments_(block.x + x, block.y - 1) : guess;
        const int ahead = y > 0 && x + 1 < size ? segments[i - size + 1] : above;
        int context = 0;
        for (const bool differs : {left != guess, above != guess, ahead != guess, x > 0 && left != predicted[i - 1],
                                   y > 0 && above != predicted[i - size], x + 1 < size && predicted[i + 1] != guess}) {
            context = context << 1 | (differs ? 1 : 0);
        }
        int& segment = segments[i];
        const int other = left != guess ? left : above != guess ? above : ahead;
        if (!wrong_[context].code(coder, segment != guess)) {
            segment = guess;
        } else if (other != guess && like_neighbour_[left == above ? 1 : 0].code(coder, segment == other)) {
            segment = other;
        } else {
            segment = guess + correction_.code_signed(coder, segment - guess);
            check_coded<Coder>(segment >= 0 && segment < static_cast<int>(levels_.size()),
                               "a segment index is out of range");
        }
    }
}

template <class Coder>
void BlockPicture::code_segments(BlockStreams<Coder>& streams, Block block, BlockChoice& choice) {
    Coder& coder = streams.segments;
    const int mode = choice.mode = 1 + edge_mode_.code(coder, choice.mode - 1);
    if (mode == kListed) {
        for (int i = 0; i < block.area(); ++i) choice.segments[i] = code_index(streams, choice.segments[i]);
        return;
    }
    if (mode == kSpatialSegments) {
        choice.spatial_mode = spatial_modes_[1].code(coder, choice.spatial_mode, kBlockSpatialModes);
    } else {
        for (int* part : {&choice.vector.x, &choice.vector.y}) {
            *part = mode == kContour ? 0 : vectors_[mode == kTemporalSegments ? 1 : 0].code_signed(coder, *part);
            check_coded<Coder>(std::abs(*part) <= kMaxDisplacement, "a displacement is out of range");
        }
    }

    Tile predicted;
    if (mode == kSpatialSegments || mode == kTemporalSegments) {
        predict_segments(block, choice, predicted);
    } else {
        choice.indices.resize(cut_pieces(block, choice.vector, predicted));
        for (int& index : choice.indices) index = code_index(streams, index);
        for (int i = 0; i < block.area(); ++i) predicted[i] = choice.indices[predicted[i]];
    }
    if (mode == kContour || mode == kDisplaced) {
        check_written<Coder>(std::equal(predicted.begin(), predicted.begin() + block.area(), choice.segments.begin()),
                             "a block's segments need corrections that its mode lacks");
        std::copy_n(predicted.begin(), block.area(), choice.segments.begin());
    } else {
        code_corrections(coder, block, predicted, choice.segments);
    }
}

template <class Coder>
void BlockPicture::code_block(BlockStreams<Coder>& streams, Block block, BlockChoice& choice) {
    const int column = block.x / block.size;
    const int row = block.y / block.size;
    const int neighbours =
        (column > 0 ? has_edge_(column - 1, row) : 0) + (row > 0 ? 2 * has_edge_(column, row - 1) : 0);
    const bool has_edge = edge_[neighbours].code(streams.segments, choice.mode != kSmooth);
    has_edge_(column, row) = has_edge ? 1 : 0;

    Tile tile;
    if (has_edge) {
        code_segments(streams, block, choice);
        predict_from_segments(block, choice.segments, tile);
    } else {
        choice.mode = kSmooth;
        choice.spatial_mode = spatial_modes_[0].code(streams.spatial_modes, choice.spatial_mode, kBlockSpatialModes);
        predict_block(samples_, block, choice.spatial_mode, tile);
    }
    code_levels(streams.residual, residual_, block.size, (has_edge ? 2 : 0) + (had_levels_ ? 1 : 0), choice.levels);
    had_levels_ = !choice.levels.empty();
    add_residual(choice.levels, block.size, step_, 0, max_value_, tile);
    store_block(tile, block, samples_);

    if (!has_edge) {
        for (int i = 0; i < block.area(); ++i) choice.segments[i] = segment_of_[tile[i]];
    }
    store_block(choice.segments, block, segments_);
}

template void BlockPicture::code_block(BlockStreams<RangeWriter>&, Block, BlockChoice&);
template void BlockPicture::code_block(BlockStreams<RangeReader>&, Block, BlockChoice&);

}  // namespace segdepth::methods
