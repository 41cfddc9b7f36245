// SPDX-License-Identifier: LGPL-2.1-or-later
// One slice of one view: its predictions, its regions or samples, its holes and its corrections (format 3.3).
// The encoder writes through the same object, so it sees exactly what a decoder will.
#pragma once

#include <array>
#include <span>

#include "format/regions/contours/contour_tracer.h"
#include "format/samples/sample_coder.h"
#include "format/slice/region_slice.h"
#include "format/slice/slice_layout.h"

namespace segdepth {

// What a slice can be predicted from. A view is empty when there is no such picture.
struct SliceReferences {
    Band band{};
    DepthView previous;                   // the whole view, as decoded
    DepthView filled;                     // the same with its holes filled
    DepthView warped;                     // the whole view, from the view before it
    const ColourEdges* colour = nullptr;  // in a guided layer, like the next
    DepthView base;                       // the whole view
};

struct SlicePrediction {
    bool temporal = false;
    bool inter_view = false;
    bool hinted_by_view = false;  // with both: contours are hinted by the warped view, not the moved picture
    bool outlined = false;        // the base picture's contours are the first of the slice's
    MotionField motion;
};

class SliceCoder {
public:
    // Forgets what earlier pictures taught.
    void restart();

    void decode(const PictureFormat& format, const SlicePayload& payload, const SliceReferences& references,
                View<Sample> out);

    // Makes the pictures that `prediction` asks for.
    RegionContext predict(const PictureFormat& format, int qp, const SliceReferences& references);
    // Replaces the contours with those that the prediction takes from the base picture, if any.
    void start_contours(const SliceReferences& references);
    // The body of a region slice. `holes` must be set. Only a writer needs `source` and `bound`.
    template <class Coder>
    void code_regions(Coder& coder, const PictureFormat& format, int qp, const SliceReferences& references,
                      DepthView source, int bound, View<Sample> out);

    static SampleContext sample_context(const PictureFormat& format, const SliceReferences& references) {
        return {format.bit_depth, format.invalid,
                references.previous.rows(references.band.top, references.band.height)};
    }

    SliceKind kind = SliceKind::repeat;
    StageBits bits;
    SlicePrediction prediction;
    RegionSlice regions;
    Plane<std::uint8_t> holes;
    RegionHistory region_history;
    SampleHistory sample_history;

private:
    RegionSyntax syntax_;
    ContourTracer tracer_;
    DepthPlane compensated_;
    std::array<DepthView, kMaxReferences> predictions_;
};

}  // namespace segdepth
