// Describes a decoded picture as labelled surfaces, for inspection. Nothing here affects decoding.
#pragma once

#include "picture/picture_store.h"

namespace segdepth {

// A fresh region keeps its coded polynomial. One predicted from another view takes that view's labels. Whatever else
// has no surfaces of its own (temporal prediction, sample coding) is cut at its steps, and a quadric fitted to each
// piece.
RegionExport export_regions(const PictureStore& store);

}  // namespace segdepth
