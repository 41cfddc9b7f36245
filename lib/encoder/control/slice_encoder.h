// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses how to code one slice, as regions, as samples or not at all, and codes it.
#pragma once

#include <optional>

#include "base/preset.h"
#include "encoder/control/mode_history.h"
#include "encoder/control/outline_encoder.h"
#include "encoder/control/region_style.h"
#include "encoder/regions/edge_sharpness.h"
#include "encoder/regions/motion_search.h"
#include "encoder/regions/region_search.h"
#include "encoder/regions/settled_blocks.h"

namespace segdepth {

struct SliceJob {
    const PictureFormat& format;
    SliceReferences references;
    DepthView source;
    const RenderedError* rendered;  // null when all errors count alike
    Preset preset;
    int qp;                             // -1: only max_error limits the error
    int max_error;                      // -1 for no bound
    std::optional<OutlineJob> outline;  // in a guided layer
    bool ultrafast = false;
    RegionStyle style{};
};

// The payloads point into the encoder.
struct EncodedSlice {
    SlicePayload payload;
    SlicePayload outline;  // if the job has one, and the slice was coded as regions
    double cost = 0;       // squared error / lambda + bits
};

class SliceEncoder {
public:
    // Leaves `history` and `out` as a decoder will have them.
    EncodedSlice encode(const SliceJob& job, RegionSearch& search, SliceHistory& history, View<Sample> out);
    // Whether it would only repeat the picture before.
    [[nodiscard]] bool unchanged(const SliceJob& job) const;
    // Of the last body that it coded: a guess at how long the next will take.
    [[nodiscard]] std::size_t last_size() const { return best_.body.size(); }
    // The job's pixels were coded in another way.
    void pass_over(const SliceJob& job);
    // Of the picture last coded or passed over; empty before the first.
    [[nodiscard]] DepthView last_source() const { return last_source_.view(); }

private:
    // What regions start from: nothing, the moved pictures, or the last one with its settled blocks left alone.
    enum class Start { fresh, predicted, settled };

    // One way to code the slice, with the part of the history that it would change.
    struct Trial {
        SliceKind kind = SliceKind::regions;
        Start start = Start::fresh;
        int qp = -1;
        double cost = 0;
        Bytes body;
        DepthPlane picture;
        RegionHistory region_history;
        SampleHistory sample_history;
    };

    SearchTarget prepare_target(const SliceJob& job, int qp);

    // Each of these makes trial_. Its cost is kImpossible if the slice cannot be coded that way.
    void try_regions(const SliceJob& job, SearchTarget target, Start start, RegionSearch& search,
                     const RegionHistory& history);
    void try_flat_regions(const SliceJob& job, const RegionHistory& history);
    void try_samples(const SliceJob& job, const SampleHistory& history);
    void write_regions(const SliceJob& job, int qp, const RegionHistory& history);

    // Each of these leaves the best trial so far in best_. A result is the cost of the best of its own trials.
    double keep_if_best();
    double choose_prediction(const SliceJob& job, const SearchTarget& target, RegionSearch& search,
                             const RegionHistory& history);
    double choose_regions(const SliceJob& job, const SearchTarget& target, RegionSearch& search,
                          const RegionHistory& history);
    void choose_lossy(const SliceJob& job, RegionSearch& search, const SliceHistory& history);

    RegionSliceCoder coder_;  // scratch: it holds the last trial, which need not be the best
    OutlineEncoder outline_encoder_;
    SlicePayload outline_;
    MotionSearch motion_;
    ModeHistory fresh_or_predicted_;
    ModeHistory whole_or_settled_;
    ModeHistory regions_or_samples_;
    Trial trial_;
    Trial best_;
    DepthPlane filled_;
    EdgeHardener hardener_;
    SettledBlocks settled_;
    Plane<float> weights_;
    Bytes mask_;
    DepthPlane last_source_;
    int last_qp_ = -1;
};

}  // namespace segdepth
