// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/silhouettes/intra_picture.h"

namespace segdepth::methods {

IntraPicture::IntraPicture(int width, int height, int max_value, int qp)
    : samples_(rounded_up(width, kMaxBlock), rounded_up(height, kMaxBlock)),
      max_value_(max_value),
      step_(transform_step(qp)) {}

template <class Coder>
void IntraPicture::code_leaf(Coder& coder, IntraModels& models, IntraLeaf& leaf) {
    const int size = size_class(leaf.size);
    leaf.mode = models.mode[size].code(coder, leaf.mode);
    code_levels(coder, models.levels[size], leaf.size, models.had_levels ? 1 : 0, leaf.levels);
    models.had_levels = !leaf.levels.empty();
}

void IntraPicture::paint(Block block, const IntraLeaf& leaf) {
    Tile tile;
    predict_block(samples_, block, leaf.mode, tile);
    add_residual(leaf.levels, block.size, step_, -max_value_, max_value_, tile);
    store_block(tile, block, samples_);
}

template <class Coder>
void IntraPicture::code_tree(Coder& coder, IntraModels& models, Block block, std::span<IntraLeaf>& leaves) {
    check_written<Coder>(!leaves.empty() && leaves.front().size <= block.size, "the leaves do not tile their block");
    IntraLeaf& leaf = Coder::kReading ? read_ : leaves.front();
    if (block.size > kMinBlock && models.split[size_class(block.size)].code(coder, leaf.size < block.size)) {
        for (int index = 0; index < 4; ++index) code_tree(coder, models, quarter(block, index), leaves);
        return;
    }
    leaf.size = block.size;
    code_leaf(coder, models, leaf);
    paint(block, leaf);
    if constexpr (!Coder::kReading) leaves = leaves.subspan(1);
}

template void IntraPicture::code_leaf(BitCounter&, IntraModels&, IntraLeaf&);
template void IntraPicture::code_tree(RangeWriter&, IntraModels&, Block, std::span<IntraLeaf>&);

IntraPicture read_intra_picture(ByteSpan bytes, int width, int height, int max_value, int qp) {
    IntraPicture picture(width, height, max_value, qp);
    RangeReader reader(bytes);
    IntraModels models;
    std::span<IntraLeaf> none;
    for (int y = 0; y < height; y += kMaxBlock) {
        for (int x = 0; x < width; x += kMaxBlock) picture.code_tree(reader, models, {x, y, kMaxBlock}, none);
    }
    return picture;
}

}  // namespace segdepth::methods
