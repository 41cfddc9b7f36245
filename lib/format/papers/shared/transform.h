// SPDX-License-Identifier: LGPL-2.1-or-later
// A block's residual as quantised coefficients of its cosine transform (format 11.7).
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/portable_math.h"
#include "format/entropy/models.h"
#include "format/papers/shared/block_prediction.h"

namespace segdepth::methods {

inline constexpr int kBlockSizes = 4;
inline int size_class(int size) { return std::countr_zero(static_cast<unsigned>(size / kMinBlock)); }

// As in H.264.
inline double transform_step(int qp) { return portable_exp2((qp - 4) / 6.0); }

struct Transform {
    struct Frequency {
        std::uint8_t u;
        std::uint8_t v;
    };

    static const Transform& of(int size);

    int size;
    std::vector<double> basis;    // orthonormal; frequency k at position i is basis[k * size + i]
    std::vector<Frequency> scan;  // by diagonals, from the lowest
};

// In the order of the scan. The last is not zero.
using Levels = std::vector<int>;

struct LevelModels {
    static constexpr int kBands = 6;
    std::array<BitModel, 4> any;
    std::array<BitModel, 2 * kBands> nonzero;
    std::array<BitModel, 2 * kBands> last;
    std::array<NumberModel, 3> magnitude;
};

// `context`, below 4, says what is known of the chance that the block has levels.
template <class Coder>
void code_levels(Coder& coder, LevelModels& models, int size, int context, Levels& levels);

// Adds the inverse transform to the prediction in `tile`, and clamps the sum to `low` .. `high`.
void add_residual(const Levels& levels, int size, double step, int low, int high, Tile& tile);

}  // namespace segdepth::methods
