// SPDX-License-Identifier: LGPL-2.1-or-later
// The body of a region slice: its predictions, regions, holes and corrections (format 3.3). The encoder writes through
// the same code as the decoder reads, so it sees exactly what a decoder will.
#pragma once

#include <array>

#include "format/regions/contours/contour_tracer.h"
#include "format/slice/slice_context.h"

namespace segdepth {

struct SlicePrediction {
    bool temporal = false;
    bool inter_view = false;
    bool hinted_by_view = false;  // with both: contours are hinted by the warped view, not the moved picture
    bool outlined = false;        // the base picture's contours are the first of the slice's
    MotionField motion;
};

// The public members are what the slice says: a writer fills them before code(), and a reader finds them afterwards.
// Nothing here passes from one slice to the next, but for allocations.
class RegionSliceCoder {
public:
    // Makes the pictures that `prediction` asks for.
    RegionContext predict(const PictureFormat& format, int qp, const SliceReferences& references);
    // Replaces the contours with those that the prediction takes from the base picture, if any.
    void start_contours(const SliceReferences& references);
    // Both sides must have set `holes`. Only a writer needs `source` and `bound`.
    template <class Coder>
    StageBits code(Coder& coder, const PictureFormat& format, int qp, const SliceReferences& references,
                   RegionHistory& history, DepthView source, int bound, View<Sample> out);

    SlicePrediction prediction;
    RegionSlice regions;
    Plane<std::uint8_t> holes;

private:
    RegionSyntax syntax_;
    ContourTracer tracer_;
    DepthPlane compensated_;
    std::array<DepthView, kMaxReferences> predictions_;
};

}  // namespace segdepth
