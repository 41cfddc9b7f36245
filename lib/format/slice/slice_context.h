// SPDX-License-Identifier: LGPL-2.1-or-later
// What encoder and decoder both know before a slice: the pictures that it can be predicted from, and what the same
// slice of earlier pictures has taught (format 3.2).
#pragma once

#include "format/samples/sample_coder.h"
#include "format/slice/region_slice.h"
#include "format/slice/slice_layout.h"

namespace segdepth {

// A view is empty when there is no such picture.
struct SliceReferences {
    Band band{};
    DepthView previous;                   // the whole view, as decoded
    DepthView filled;                     // the same with its holes filled
    DepthView warped;                     // the whole view, from the view before it
    const ColourEdges* colour = nullptr;  // in a guided layer, like the next
    DepthView base;                       // the whole view
};

// A slice changes only the part that its kind uses.
struct SliceHistory {
    explicit SliceHistory(int version) : regions(version) {}

    RegionHistory regions;
    SampleHistory samples;
};

inline SampleContext sample_context(const PictureFormat& format, const SliceReferences& references) {
    return {format.bit_depth, format.invalid, references.previous.rows(references.band.top, references.band.height),
            format.version};
}

}  // namespace segdepth
