// SPDX-License-Identifier: LGPL-2.1-or-later
// The syntax and the reconstruction of the blocks, for writer and reader alike (format 11.12).
#pragma once

#include <array>
#include <vector>

#include "format/papers/edgeblocks/edge_detection.h"
#include "format/papers/edgeblocks/edgeblocks.h"
#include "format/papers/shared/transform.h"

namespace segdepth::methods {

inline constexpr int kMaxDisplacement = 8;
inline constexpr int kBlockSpatialModes = kHorizontal + 1;  // the paper has no slope

// What the stream says of one block.
struct BlockChoice {
    int mode = kSmooth;
    int spatial_mode = kMean;  // of the depth in a smooth block, or of the segments
    Point vector;
    std::vector<int> indices;  // the segment of each piece
    Tile segments{};
    Levels levels;
};

template <class Coder>
struct BlockStreams {
    Coder segments;
    Coder spatial_modes;
    Coder residual;
    Bytes indices;
    std::size_t indices_read = 0;
};

// The planes are padded to whole blocks.
class BlockPicture {
public:
    BlockPicture(const Guidance& guidance, const EdgeblocksHeader& header, DepthView base, int qp);

    // Blocks come in raster order. A reader fills `choice`.
    template <class Coder>
    void code_block(BlockStreams<Coder>& streams, Block block, BlockChoice& choice);

    // Numbers the pieces into which the moved contours cut the block, in raster order, and gives their count.
    // The contours' own pixels are one piece.
    int cut_pieces(Block block, Point vector, Tile& pieces) const;
    // For kSpatialSegments and kTemporalSegments.
    void predict_segments(Block block, const BlockChoice& choice, Tile& segments) const;
    // Each segment takes its mean in the four neighbouring blocks, or in the picture if they lack it.
    void predict_from_segments(Block block, const Tile& segments, Tile& prediction) const;

    [[nodiscard]] const Plane<int>& samples() const { return samples_; }
    [[nodiscard]] const Plane<int>& segments() const { return segments_; }
    [[nodiscard]] const SymbolModel<kSpatialModes>& smooth_mode_model() const { return spatial_modes_[0]; }

private:
    template <class Coder>
    void code_segments(BlockStreams<Coder>& streams, Block block, BlockChoice& choice);
    template <class Coder>
    void code_corrections(Coder& coder, Block block, const Tile& predicted, Tile& segments);
    template <class Coder>
    int code_index(BlockStreams<Coder>& streams, int index) const;

    std::vector<int> levels_;
    std::vector<std::uint8_t> segment_of_;  // for each sample value, the segment of the nearest level
    int max_value_;
    double step_;
    DepthView base_;
    EdgeMap contours_;
    Plane<int> samples_;
    Plane<int> segments_;
    Plane<std::uint8_t> has_edge_;  // for each block
    bool had_levels_ = false;

    std::array<BitModel, 4> edge_;
    SymbolModel<kBlockModes - 1> edge_mode_;
    std::array<SymbolModel<kSpatialModes>, 2> spatial_modes_;
    std::array<NumberModel, 2> vectors_;
    std::array<BitModel, 64> wrong_;
    std::array<BitModel, 2> like_neighbour_;
    NumberModel correction_;
    LevelModels residual_;
};

}  // namespace segdepth::methods
