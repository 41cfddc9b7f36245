// SPDX-License-Identifier: LGPL-2.1-or-later
// The guided layers of the published methods, as a decoder sees them (format 11).
#pragma once

#include <span>

#include "base/bytes.h"
#include "base/thread_pool.h"
#include "format/regions/contours/partition.h"
#include "model/colour_picture.h"
#include "model/picture.h"

namespace segdepth {

struct MethodRegions {
    LabelPlane labels;  // the views stacked
    int surface_order;  // of the polynomials that suit the method's regions
};

// Turns the base picture in `depth` (the views stacked) into the method's picture. `colour` has a picture for each
// view.
MethodRegions decode_method(Method method, const PictureFormat& format, ByteSpan layer,
                            std::span<const ColourPicture> colour, View<Sample> depth, ThreadPool& pool);

// Adds what the layer tells without its colour to the report of its base picture.
void describe_method(Method method, ByteSpan layer, PictureReport& report);

// The layer with no more than `keep` (at least 1) of its own layers. Only Method::silhouettes has several.
Bytes drop_method_layers(Method method, ByteSpan layer, int keep);

}  // namespace segdepth
