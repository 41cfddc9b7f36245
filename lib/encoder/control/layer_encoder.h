// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes all slices of a picture into one layer.
#pragma once

#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "encoder/control/picture_encoder.h"
#include "encoder/control/slice_encoder.h"
#include "encoder/regions/rendered_error.h"
#include "format/slice/picture_store.h"

namespace segdepth {

struct LayerInput {
    DepthView depth;  // the views stacked
    int qp;
    bool key;
    std::span<const ColourPicture> colour;  // for Tune::synthesis
};

struct CodedLayer {
    Bytes slices;
    Bytes outline_slices;  // the base layer under a guided one
    double cost = 0;       // squared error / lambda + bits
    bool all_regions = true;
};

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
        later_views_offset_ = other.later_views_offset_;
    }

private:
    [[nodiscard]] bool renders(const LayerInput& input) const {
        return settings_.tune == Tune::synthesis && !input.colour.empty() && input.qp >= 0;
    }
    void prepare_view(const LayerInput& input, int view);
    [[nodiscard]] SliceJob job_for(const LayerInput& input, int view, int index) const;
    void write_view(int view, std::span<const EncodedSlice> slices, bool guided, CodedLayer& layer) const;

    PictureSettings settings_;
    ThreadPool& pool_;
    PictureStore store_;
    int slices_;
    std::vector<SliceEncoder> encoders_;  // one for each slice of each view
    std::vector<RegionSearch> searches_;  // one for each slice of a view, since only their scratch memory lasts
    int later_views_offset_ = 0;          // added to their QP; chosen at each key picture
    ColourEdges edges_;
    RenderedError rendered_;
};

}  // namespace segdepth
