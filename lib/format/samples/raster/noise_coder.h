// SPDX-License-Identifier: LGPL-2.1-or-later
// The quick raster coder for samples whose noise spans several ranks, as time-of-flight cameras give (format 7.8.3).
// A plane through three neighbours would double that noise, so it predicts from their mean and tracks the slope apart.
#pragma once

#include <array>

#include "format/entropy/symbol_coder.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/raster/rank_picture.h"

namespace segdepth::samples {

struct NoiseModels {
    static constexpr int kLevels = 48;
    static constexpr int kRounds = 3;

    std::array<std::array<SymbolCounter, kRounds>, kLevels> symbols;
    std::array<SymbolCounter, kRounds> parents;
    std::array<Counter, question::kCount> far;
};

template <class Coder>
void code_as_noise(Coder& coder, NoiseModels& models, RankPicture& picture);

}  // namespace segdepth::samples
