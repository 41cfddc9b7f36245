// SPDX-License-Identifier: LGPL-2.1-or-later
// Describes a decoded picture as labelled surfaces, for inspection. Nothing here affects decoding.
#pragma once

#include "format/layer/layer_decoder.h"

namespace segdepth {

// A fresh region keeps its coded polynomial. Whatever has no surfaces of its own (temporal prediction, sample coding)
// is cut at its steps, and a quadric fitted to each piece. What an earlier view shows too takes that view's labels.
RegionExport export_regions(const LayerDecoder& layer);

}  // namespace segdepth
