// SPDX-License-Identifier: LGPL-2.1-or-later
// What can be done with a guided layer (format 9.1): describe it, thin it, and finish its base picture with it.
#pragma once

#include <span>

#include "base/bytes.h"
#include "base/thread_pool.h"
#include "format/refinement/refinement_filter.h"
#include "model/colour_picture.h"
#include "model/picture.h"

namespace segdepth {

// Adds what a guided layer tells without its colour, such as its method, to the report of its base picture.
void describe_guided_layer(const PictureFormat& format, ByteSpan guided, PictureReport& report);

// The guided layer with no more than `keep` of the layers within it; empty for 0.
Bytes drop_guided_layers(ByteSpan guided, int keep);

// Turns the base picture in `depth` into the finished one. It keeps no state: `colour` holds one picture for each view.
// `regions`, if given, holds the base picture's regions and receives those of the finished one.
void finish_picture(const PictureFormat& format, ByteSpan guided, std::span<const ColourPicture> colour,
                    View<Sample> depth, RegionExport* regions, ThreadPool& pool);

// The last step of finishing, after the guided layer if there is one. `filter` lends only its memory.
void refine_picture(const PictureFormat& format, const Refinement& refinement, std::span<const ColourPicture> colour,
                    RefinementFilter& filter, View<Sample> depth);

}  // namespace segdepth
