// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/edgeblocks/edgeblocks_encoder.h"

#include <algorithm>

#include "encoder/papers/shared/class_search.h"
#include "encoder/papers/shared/transform_search.h"
#include "format/papers/edgeblocks/block_picture.h"
#include "format/papers/edgeblocks/index_list.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth::methods {
namespace {

// Rough prices, in bits, by which predictions with unequal side information are compared.
constexpr double kIndexBits = 3;
constexpr double kWrongPixelBits = 2;
constexpr double kCorrectionsBits = 4;
constexpr double kListedPixelBits = 0.8;
constexpr double kMostWrongShare = 0.3;  // of a block's pixels, in a prediction that is still of use

// The gradient that detect_edges() finds with sigma 1 on a step of one level.
constexpr double kGradientOfStep = 0.36;

double vector_bits(Point vector) { return 2 + 1.5 * (std::abs(vector.x) + std::abs(vector.y)); }

// Chooses how an edge block predicts its segments: by the estimated bits, or as the paper does, by the fewest wrong
// pixels and then by the order of the modes.
class SegmentSearch {
public:
    SegmentSearch(const BlockPicture& picture, int displacement, bool least_error)
        : picture_(picture), displacement_(displacement), least_error_(least_error) {}

    // `choice` comes with its segments.
    void choose(Block block, BlockChoice& choice) {
        block_ = block;
        best_ = &choice;
        choice.mode = kListed;
        least_ = (least_error_ ? kMostWrongShare : kListedPixelBits) * block.area();
        trial_.mode = kSpatialSegments;
        for (trial_.spatial_mode = 0; trial_.spatial_mode < kBlockSpatialModes; ++trial_.spatial_mode)
            try_prediction(2);
        // Short vectors first, so that a good one spares the trial of long ones.
        for (int length = 0; length <= 2 * displacement_ && cost(kDisplaced, vector_bits({length, 0}), 0) < least_;
             ++length) {
            for (int y = -displacement_; y <= displacement_; ++y) {
                for (int x = -displacement_; x <= displacement_; ++x) {
                    if (std::abs(x) + std::abs(y) != length) continue;
                    trial_.vector = {x, y};
                    try_contours();
                    trial_.mode = kTemporalSegments;
                    try_prediction(vector_bits(trial_.vector));
                }
            }
        }
    }

private:
    [[nodiscard]] double cost(int mode, double side_bits, int wrong) const {
        return least_error_ ? wrong + 0.1 * mode : side_bits + kWrongPixelBits * wrong;
    }

    void try_prediction(double side_bits) {
        picture_.predict_segments(block_, trial_, tile_);
        int wrong = 0;
        for (int i = 0; i < block_.area(); ++i) wrong += tile_[i] != best_->segments[i] ? 1 : 0;
        keep_if_best(side_bits + kCorrectionsBits, wrong);
    }

    // Each piece takes the segment that most of its pixels are in.
    void try_contours() {
        const int pieces = picture_.cut_pieces(block_, trial_.vector, tile_);
        votes_.assign(pieces, {});
        for (int i = 0; i < block_.area(); ++i) ++votes_[tile_[i]][best_->segments[i]];
        int wrong = block_.area();
        trial_.indices.clear();
        for (const auto& votes : votes_) {
            const auto winner = static_cast<int>(std::max_element(votes.begin(), votes.end()) - votes.begin());
            trial_.indices.push_back(winner);
            wrong -= votes[winner];
        }
        trial_.mode = wrong > 0 ? kDisplacedCorrected : trial_.vector == Point{} ? kContour : kDisplaced;
        const double vector = trial_.mode != kContour ? vector_bits(trial_.vector) : 0;
        keep_if_best(kIndexBits * pieces + vector + (wrong > 0 ? kCorrectionsBits : 0), wrong);
    }

    void keep_if_best(double side_bits, int wrong) {
        if (cost(trial_.mode, side_bits, wrong) >= least_) return;
        least_ = cost(trial_.mode, side_bits, wrong);
        best_->mode = trial_.mode;
        best_->spatial_mode = trial_.spatial_mode;
        best_->vector = trial_.vector;
        best_->indices = trial_.indices;
    }

    const BlockPicture& picture_;
    int displacement_;
    bool least_error_;
    Block block_;
    BlockChoice* best_ = nullptr;
    double least_ = 0;
    BlockChoice trial_;
    Tile tile_{};
    std::vector<std::array<std::uint16_t, kMaxSegments>> votes_;
};

// Canny's edges of the picture in which every pixel has its segment's mean.
EdgeMap segment_edges(const Classes& classes, double least_step) {
    Plane<int> flat(classes.map.width(), classes.map.height());
    for (std::size_t i = 0; i < flat.area(); ++i) flat[i] = classes.levels[classes.map[i]];
    return detect_edges(flat, {1, 0, kGradientOfStep * least_step});
}

bool has_edge(const EdgeMap& edges, Block block) {
    for (int y = block.y; y < block.y + block.size; ++y) {
        if (std::count(&edges(block.x, y), &edges(block.x, y) + block.size, 1) > 0) return true;
    }
    return false;
}

EdgeblocksHeader read_header(Parameters& parameters) {
    const auto sixteenths = [&](const char* key, double low, double high, double usual) {
        return static_cast<int>(parameters.real(key, low, high).value_or(usual) * kSixteenths + 0.5);
    };
    EdgeblocksHeader header;
    header.block_size = parameters.power_of_two("block", kMinBlock, kMaxEdgeBlock).value_or(8);
    header.sigma = sixteenths("sigma", 0.5, kMaxEdgeSigma, 1.5);
    header.alpha = sixteenths("alpha", 0, kMaxAlpha, 1);
    header.threshold = sixteenths("contour_threshold", 0, kMaxContourThreshold, 1);
    header.link_radius = parameters.whole("link_radius", 0, kMaxLinkRadius).value_or(5);
    return header;
}

}  // namespace

EdgeblocksEncoder::EdgeblocksEncoder(Parameters& parameters)
    : header_(read_header(parameters)),
      segments_(parameters.whole("segments", 2, kMaxSegments).value_or(8)),
      displacement_(parameters.whole("displacement", 0, kMaxDisplacement).value_or(3)),
      least_error_(parameters.whole("least_error", 0, 1).value_or(0) != 0),
      edge_step_(parameters.real("edge_step", 1, 65535)) {}

MethodLayer EdgeblocksEncoder::operator()(const Guidance& guidance, const Original& original) const {
    const int size = header_.block_size;
    const double step = transform_step(original.qp);
    const double lambda = lambda_of(original.qp);
    const Plane<int> source = padded(original.depth, size);
    const Classes classes = classify(source, segments_);
    const Plane<int> segments = padded(classes.map.view(), 1);
    const EdgeMap edges = segment_edges(classes, edge_step_.value_or(step));

    EdgeblocksHeader header = header_;
    header.levels = classes.levels;
    BlockPicture picture(guidance, header, original.base, original.qp);
    SegmentSearch search(picture, displacement_, least_error_);
    BlockStreams<RangeWriter> streams;
    BlockChoice choice;
    Tile samples;
    Tile prediction;
    for (int y = 0; y < source.height(); y += size) {
        for (int x = 0; x < source.width(); x += size) {
            const Block block{x, y, size};
            load_block(source, block, samples);
            if (has_edge(edges, block)) {
                load_block(segments, block, choice.segments);
                search.choose(block, choice);
                picture.predict_from_segments(block, choice.segments, prediction);
            } else {
                choice.mode = kSmooth;
                choice.spatial_mode =
                    choose_spatial_mode(picture.samples(), block, samples, picture.smooth_mode_model(),
                                        kBlockSpatialModes, lambda, prediction);
            }
            choose_levels(samples, prediction, size, step, lambda, choice.levels);
            picture.code_block(streams, block, choice);
            ++header.blocks[choice.mode];
        }
    }

    MethodLayer layer;
    layer.regions = static_cast<int>(header.levels.size());
    layer.parameters = header.write();
    put_block(layer.partition, deflate_indices(streams.indices));
    put_bytes(layer.partition, streams.segments.finish());
    layer.surfaces = streams.spatial_modes.finish();
    layer.residual = streams.residual.finish();
    return layer;
}

}  // namespace segdepth::methods
