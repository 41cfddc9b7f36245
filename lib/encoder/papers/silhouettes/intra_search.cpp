// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/silhouettes/intra_search.h"

#include <utility>

#include "encoder/papers/shared/transform_search.h"
#include "format/papers/silhouettes/intra_picture.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth::methods {
namespace {

constexpr double kLeastSplitBits = 10;

class TreeSearch {
public:
    TreeSearch(const Plane<int>& source, IntraPicture& picture, int qp)
        : source_(padded(source.view(), kMaxBlock)),
          picture_(picture),
          lambda_(lambda_of(qp)),
          step_(transform_step(qp)) {}

    std::span<IntraLeaf> leaves_of(Block block, IntraModels models) {
        leaves_.clear();
        search(block, models);
        return leaves_;
    }

private:
    // Appends the block's best leaves, paints them, lets `models` learn from them, and gives their cost.
    double search(Block block, IntraModels& models) {
        const int size = size_class(block.size);
        Tile source;
        Tile prediction;
        load_block(source_, block, source);
        IntraLeaf leaf{block.size,
                       choose_spatial_mode(picture_.samples(), block, source, models.mode[size], kSpatialModes, lambda_,
                                           prediction),
                       {}};
        const double error = choose_levels(source, prediction, block.size, step_, lambda_, leaf.levels);

        IntraModels whole = models;
        BitCounter counter;
        if (block.size > kMinBlock) whole.split[size].code(counter, false);
        IntraPicture::code_leaf(counter, whole, leaf);
        const double whole_cost = error + lambda_ * counter.bits();

        if (block.size > kMinBlock && whole_cost > lambda_ * kLeastSplitBits) {
            const std::size_t first = leaves_.size();
            BitCounter flag;
            models.split[size].code(flag, true);
            double cost = lambda_ * flag.bits();
            for (int index = 0; index < 4 && cost < whole_cost; ++index) cost += search(quarter(block, index), models);
            if (cost < whole_cost) return cost;
            leaves_.resize(first);
        }
        models = whole;
        picture_.paint(block, leaf);
        leaves_.push_back(std::move(leaf));
        return whole_cost;
    }

    Plane<int> source_;
    IntraPicture& picture_;
    double lambda_;
    double step_;
    std::vector<IntraLeaf> leaves_;
};

}  // namespace

CodedIntraPicture write_intra_picture(const Plane<int>& source, int max_value, int qp) {
    IntraPicture picture(source.width(), source.height(), max_value, qp);
    TreeSearch search(source, picture, qp);
    RangeWriter writer;
    IntraModels models;
    for (int y = 0; y < source.height(); y += kMaxBlock) {
        for (int x = 0; x < source.width(); x += kMaxBlock) {
            std::span<IntraLeaf> leaves = search.leaves_of({x, y, kMaxBlock}, models);
            picture.code_tree(writer, models, {x, y, kMaxBlock}, leaves);
        }
    }
    CodedIntraPicture coded{writer.finish()};
    for (int y = 0; y < source.height(); ++y) {
        for (int x = 0; x < source.width(); ++x) {
            const double difference = source(x, y) - picture.samples()(x, y);
            coded.squared_error += difference * difference;
        }
    }
    return coded;
}

}  // namespace segdepth::methods
