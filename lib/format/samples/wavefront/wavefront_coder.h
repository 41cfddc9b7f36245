// SPDX-License-Identifier: LGPL-2.1-or-later
// The quickest sample coder, for lossless and bounded slices (format 7.14). Contexts, symbols and the entropy coder all
// work in vectors, a lane for each strip.
#pragma once

#include <vector>

#include "format/samples/value_table.h"
#include "format/samples/wavefront/strip_escape.h"

namespace segdepth::samples {

struct WavefrontModels {
    std::vector<Distributions> distributions;  // one, made on first use
    EscapeModels escapes;
};

struct WavefrontHeader {
    int thinning = 0;       // learning costs more than coding, so only one symbol in 2^thinning is learnt
    bool temporal = false;  // contexts look at the previous picture

    static constexpr int kMostThinning = 5;
};

// For each value of a slice, the ranks that may stand for it, both ends included. The invalid value has kHoleRank.
struct RankRanges {
    std::vector<Sample> low;
    std::vector<Sample> high;  // empty if there is no choice
};

// `decoded` may be empty if each sample is to be coded as itself.
void write_wavefront(DepthView source, const RankRanges& ranges, WavefrontHeader header, const SampleContext& context,
                     const ValueTable& table, WavefrontModels& models, Bytes& out, View<Sample> decoded);
void read_wavefront(ByteReader& in, const SampleContext& context, const ValueTable& table, WavefrontModels& models,
                    View<Sample> decoded);

}  // namespace segdepth::samples
