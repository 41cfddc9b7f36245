// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes all slices of a picture into one layer.
#pragma once

#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "encoder/control/enhancement_encoder.h"
#include "encoder/control/picture_encoder.h"
#include "encoder/control/slice_encoder.h"
#include "encoder/regions/rendered_error.h"
#include "format/slice/picture_store.h"

namespace segdepth {

struct LayerInput {
    DepthView depth;  // the views stacked
    int qp;
    bool key;
    std::span<const ColourPicture> colour;  // one for each view, or none
};

struct CodedLayer {
    Bytes bytes;
    Bytes outline_slices;  // the base layer under a guided one
    double cost = 0;       // squared error / lambda + bits
    bool all_regions = true;
};

inline bool has_holes(DepthView depth, int invalid) {
    for (int y = 0; y < depth.height && invalid >= 0; ++y) {
        if (std::find(depth.row(y), depth.row(y) + depth.width, invalid) != depth.row(y) + depth.width) return true;
    }
    return false;
}

class LayerEncoder {
public:
    LayerEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool);

    // A base layer that is complete by itself.
    CodedLayer encode(const LayerInput& input);
    // A guided layer and its base layer, whose picture goes into `outlines`. The picture has no holes, and the result
    // is of use only if it is all regions. It takes the QPs with which `unguided` coded the same picture, so that
    // their costs compare.
    CodedLayer encode_guided(const LayerInput& input, const LayerEncoder& unguided, PictureStore& outlines);

    [[nodiscard]] DepthView picture() const { return store_.picture(); }
    // Continues from where `other` stands.
    void follow(const LayerEncoder& other) {
        store_ = other.store_;
        history_ = other.history_;
        style_ = other.style_;
        later_views_offset_ = other.later_views_offset_;
    }

private:
    // One way to code the picture, with what it would leave for the next.
    struct Trial {
        CodedLayer layer;
        Bytes slices;
        RangeWriter enhancement;
        EnhancementModels models;
        std::vector<Draft> views;   // before rounding
        std::vector<bool> drafted;  // which of those hold a picture
        bool enhanced = false;      // some view is in the enhancement string
        bool idle = true;           // no enhancement has changed a sample
    };

    [[nodiscard]] bool renders(const LayerInput& input) const {
        return settings_.tune == Tune::synthesis && !input.colour.empty() && input.qp >= 0;
    }
    [[nodiscard]] bool colour_refines(const LayerInput& input) const {
        return settings_.tune == Tune::depth && !input.colour.empty() && enhances(input);
    }
    void prepare_view(const LayerInput& input, int view, DepthView decoded);
    [[nodiscard]] int view_qp(const LayerInput& input, int view) const;
    [[nodiscard]] SliceJob job_for(const LayerInput& input, int view, int index) const;
    [[nodiscard]] bool enhances(const LayerInput& input) const;
    [[nodiscard]] bool unchanged(const LayerInput& input);
    [[nodiscard]] EnhancementJob enhancement_job(const LayerInput& input, int view, int qp, View<Sample> out);
    void find_still(const LayerInput& input, bool finer);
    void keep_view(int view, Trial& trial);
    void finish_view(const LayerInput& input, int view, std::span<const EncodedSlice> slices, bool guided,
                     Trial& trial);
    [[nodiscard]] std::span<const RegionStyle> styles_for(const LayerInput& input) const;
    double finished_cost(const LayerInput& input, const Trial& trial, DepthView decoded);
    CodedLayer encode_key(const LayerInput& input);
    // `finer`: its QP is below that of the picture before.
    CodedLayer encode_predicted(LayerInput input, bool finer);
    void try_slices(const LayerInput& input);
    void try_moving(const LayerInput& input);
    void start(Trial& trial) const;
    CodedLayer commit(Trial& trial);

    PictureSettings settings_;
    ThreadPool& pool_;
    PictureStore store_;
    int slices_;
    std::vector<SliceEncoder> encoders_;  // one for each slice of each view
    std::vector<RegionSearch> searches_;  // one for each slice of a view, since only their scratch memory lasts
    int later_views_offset_ = 0;          // added to their QP; chosen at each key picture
    static constexpr double kFirstMovedShare = 0.3;
    RegionStyle style_;         // chosen at each key picture
    int stillness_offset_ = 0;  // added to the QP of a predicted picture
    double moved_share_ = kFirstMovedShare;
    double key_bytes_ = 1;
    EnhancementHistory history_;
    EnhancementEncoder enhancer_;
    ModeHistory sliced_or_moved_;
    Trial sliced_;
    Trial moved_;
    DepthPlane moved_picture_;
    std::vector<StillTiles> still_;  // for each view of a predicted picture
    int last_qp_ = -1;
    std::optional<RefinementSearch> forecast_;
    DepthPlane refined_;
    ColourEdges edges_;
    RenderedError rendered_;
};

}  // namespace segdepth
