// Chooses how to code one slice, as regions, as samples or not at all, and codes it.
#pragma once

#include "common/preset.h"
#include "encoder/motion_search.h"
#include "encoder/region_search.h"
#include "picture/slice_coder.h"

namespace segdepth {

struct SliceJob {
    const PictureFormat& format;
    SliceReferences references;
    DepthView source;
    View<const float> weights;  // empty when all errors count alike
    Preset preset;
    int qp;         // -1: only max_error limits the error
    int max_error;  // -1 for no bound
};

class SliceEncoder {
public:
    // The payload points into this object.
    SlicePayload encode(const SliceJob& job, SliceCoder& coder, View<Sample> out);

private:
    [[nodiscard]] bool unchanged(const SliceJob& job) const;
    SearchTarget prepare_target(const SliceJob& job, int qp, SliceCoder& coder);
    // Gives the cost, which is infinite if regions cannot hold the slice.
    double encode_regions(const SliceJob& job, int qp, SliceCoder& coder, View<Sample> out);

    MotionSearch motion_;
    RegionSearch search_;
    DepthPlane filled_;
    Plane<float> weights_;
    DepthPlane trial_;
    DepthPlane last_source_;
    int last_qp_ = -1;
    Bytes mask_;
    Bytes body_;
};

}  // namespace segdepth
