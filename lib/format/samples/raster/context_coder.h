// SPDX-License-Identifier: LGPL-2.1-or-later
// The quick raster coder: runs, and one table of counters indexed by the neighbours' slopes (format 7.8.2).
#pragma once

#include <array>
#include <vector>

#include "format/entropy/symbol_coder.h"
#include "format/samples/aligned_vector.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/raster/rank_picture.h"

namespace segdepth::samples {

struct ContextModels {
    AlignedVector<SymbolCounter> fine;  // the tables are allocated on first use
    std::vector<SymbolCounter> coarse;
    std::vector<std::array<Counter, question::kCount>> escapes;
    RunModel runs;
    bool miscoded = false;  // see SampleHistory::miscoded()
};

// `previous` holds samples, not ranks, and may be empty: only the signs of its slopes are used.
template <class Coder>
void code_with_contexts(Coder& coder, ContextModels& models, RankPicture& picture, DepthView previous);

}  // namespace segdepth::samples
