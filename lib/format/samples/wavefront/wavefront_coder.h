// SPDX-License-Identifier: LGPL-2.1-or-later
// The quickest sample coder, for lossless and bounded slices (format 7.14).
//
// A raster coder waits for each sample's left neighbour. This one cuts the slice into 32 upright strips and keeps each
// strip one row behind the strip on its left. One sample of every strip can then be predicted and given its context at
// once, in vectors, and each still has all the neighbours that it would have in raster order.
#pragma once

#include <vector>

#include "format/samples/value_table.h"
#include "format/samples/wavefront/strip_escape.h"

namespace segdepth::samples {

struct WavefrontModels {
    std::vector<StripModels> strips;  // one, made on first use
    EscapeModels escapes;
};

// `ranges` has an entry for each value in `source`. `decoded` may be empty if the caller knows the result.
void write_wavefront(DepthView source, const std::vector<RankRange>& ranges, const ValueTable& table, int invalid,
                     WavefrontModels& models, Bytes& out, View<Sample> decoded);
void read_wavefront(ByteReader& in, const ValueTable& table, int invalid, WavefrontModels& models,
                    View<Sample> decoded);

}  // namespace segdepth::samples
