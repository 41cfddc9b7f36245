// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses how to code one slice, as regions, as samples or not at all, and codes it.
#pragma once

#include <functional>

#include "base/preset.h"
#include "encoder/regions/motion_search.h"
#include "encoder/regions/region_search.h"
#include "format/slice/slice_coder.h"

namespace segdepth {

struct SliceJob {
    const PictureFormat& format;
    SliceReferences references;
    DepthView source;
    const RenderedError* rendered;  // null when all errors count alike
    Preset preset;
    int qp;         // -1: only max_error limits the error
    int max_error;  // -1 for no bound
    // In a guided layer: codes the base slice for these regions, and tells whether its contours are some of theirs.
    std::function<bool(const SearchTarget&, const Partition&)> outline;
};

struct EncodedSlice {
    SlicePayload payload;  // points into the encoder
    double cost = 0;       // squared error / lambda + bits
};

class SliceEncoder {
public:
    EncodedSlice encode(const SliceJob& job, RegionSearch& search, SliceCoder& coder, View<Sample> out);

private:
    // One way to code the slice, with what it would teach.
    struct Trial {
        SliceKind kind = SliceKind::regions;
        int qp = -1;
        double cost = 0;
        Bytes body;
        DepthPlane picture;
        RegionHistory region_history;
        SampleHistory sample_history;
    };
    // Remembers which of two ways has been winning, so that the other is tried only now and then.
    class Rivalry {
    public:
        [[nodiscard]] bool worth_trying(int way, Preset preset) const;

        void judge(double first, double second);

    private:
        double ratio_ = 1;  // of the second way's cost to the first's
        int age_ = 1 << 20;
    };

    [[nodiscard]] bool unchanged(const SliceJob& job) const;
    SearchTarget prepare_target(const SliceJob& job, int qp, SliceCoder& coder);
    // Each of these gives the cost of its trial, which is infinite if the slice cannot be coded that way.
    double try_regions(const SliceJob& job, int qp, SearchTarget target, bool predicted, RegionSearch& search,
                       SliceCoder& coder);
    double try_all_regions(const SliceJob& job, int qp, RegionSearch& search, SliceCoder& coder);
    double try_samples(const SliceJob& job, const SliceCoder& coder);
    double try_flat_regions(const SliceJob& job, SliceCoder& coder);
    void try_lossy(const SliceJob& job, RegionSearch& search, SliceCoder& coder);
    double write_regions(const SliceJob& job, int qp, SliceCoder& coder);
    double keep_if_best();

    MotionSearch motion_;
    Rivalry fresh_or_predicted_;
    Rivalry regions_or_samples_;
    Trial trial_;
    Trial best_;
    DepthPlane filled_;
    Plane<float> weights_;
    Bytes mask_;
    DepthPlane last_source_;
    int last_qp_ = -1;
};

}  // namespace segdepth
