// SPDX-License-Identifier: LGPL-2.1-or-later
// What each preset lets the picture, layer and slice encoders spend. The searches have tables of their own.
#pragma once

#include <cstdint>

#include "base/preset.h"

namespace segdepth {

struct ControlEffort {
    // Slices cost a few percent, so there are only as many as keep the threads of a machine fit for that size busy.
    int slices;          // of a picture that is large enough to share out
    int bounded_slices;  // the same with a bound: each slice chooses its sample coder, which gains more than it costs
    int lossy_slices;    // the same without a bound: the time for regions follows the content, so halves are uneven
    std::int64_t largest_slice;  // in pixels

    // Of two modes, the one that lost is tried again after so many pictures, or at once while its cost was less than
    // so many times the winner's.
    int retry_interval;
    double retry_margin;

    bool flat_regions;     // lossless and bounded slices may be coded as flat regions
    bool settled_blocks;   // the search for regions may leave out what has hardly changed
    bool compares_styles;  // a key picture is coded in each RegionStyle
    bool moves;            // a lossy picture may be the one before it, moved and mended by atoms
    bool guides_video;     // a picture from which others are predicted may have a guided layer
    // The share of a picture's contrast that its outline may lack. More leaves more contours to the colour, but a
    // preview that shows less.
    double outline_loss;
};

const ControlEffort& control_effort(Preset preset);

}  // namespace segdepth
