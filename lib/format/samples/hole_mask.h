// SPDX-License-Identifier: LGPL-2.1-or-later
// The mask of samples without a reading (format 7.4).
#pragma once

#include <array>

#include "format/samples/padded_plane.h"
#include "format/samples/runs.h"
#include "format/samples/sample_coder.h"

namespace segdepth::samples {

// 1 for a hole; the margins are 0. A mask without holes may be empty.
using HoleMask = PaddedPlane<std::uint8_t>;

struct MaskModels {
    std::array<Counter, 1 << 13> fine;
    std::array<Counter, 1 << 7> coarse;
    std::array<RunModel, 4> runs;
};

HoleMask find_holes(DepthView depth, int invalid);

// `size` gives the slice's size. The reader is given an empty mask.
template <class Coder>
void code_holes(Coder& coder, MaskModels& models, const SampleContext& context, DepthView size, HoleMask& holes);

}  // namespace segdepth::samples
