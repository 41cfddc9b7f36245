// SPDX-License-Identifier: LGPL-2.1-or-later
// The last layer: a picture of differences in blocks of 4 to 32 pixels, each predicted and transformed as in
// H.264's intra pictures (format 11.11).
#pragma once

#include <array>

#include "format/papers/shared/transform.h"

namespace segdepth::methods {

struct IntraModels {
    std::array<BitModel, kBlockSizes> split;
    std::array<SymbolModel<kSpatialModes>, kBlockSizes> mode;
    std::array<LevelModels, kBlockSizes> levels;
    bool had_levels = false;  // the block before
};

struct IntraLeaf {
    int size = 0;
    int mode = 0;
    Levels levels;
};

// The decoded picture, padded to whole blocks of the largest size.
class IntraPicture {
public:
    IntraPicture(int width, int height, int max_value, int qp);

    // Codes the leaves of one largest block in Z order, and paints them. A reader's `leaves` is empty.
    template <class Coder>
    void code_tree(Coder& coder, IntraModels& models, Block block, std::span<IntraLeaf>& leaves);

    template <class Coder>
    static void code_leaf(Coder& coder, IntraModels& models, IntraLeaf& leaf);
    void paint(Block block, const IntraLeaf& leaf);

    [[nodiscard]] const Plane<int>& samples() const { return samples_; }

private:
    Plane<int> samples_;
    int max_value_;
    double step_;
    IntraLeaf read_;
};

inline Block quarter(Block block, int index) {
    const int half = block.size / 2;
    return {block.x + (index & 1) * half, block.y + (index >> 1) * half, half};
}

IntraPicture read_intra_picture(ByteSpan bytes, int width, int height, int max_value, int qp);

}  // namespace segdepth::methods
