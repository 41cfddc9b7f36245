// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses and codes the enhancement of one view.
#pragma once

#include "base/preset.h"
#include "encoder/atoms/flow_search.h"
#include "format/layer/enhancement.h"

namespace segdepth {

class RenderedError;

struct EnhancementJob {
    const PictureFormat& format;
    DepthView source;
    const RenderedError* rendered;  // null when all errors count alike
    const ViewMemory& memory;
    Preset preset;
    int qp;
    DepthView last_source{};  // of the picture before; empty if that may not stand in for this one
};

// Each function writes the view into `samples` as a decoder will have it, and leaves it unrounded in picture().
class EnhancementEncoder {
public:
    // `samples` holds the view's slices.
    void enhance(const EnhancementJob& job, int slices, RangeWriter& writer, EnhancementModels& models,
                 View<Sample> samples);
    // The view has no slices.
    void move(const EnhancementJob& job, RangeWriter& writer, EnhancementModels& models, View<Sample> samples);

    Field& picture() { return coder_.picture; }
    [[nodiscard]] const ViewEnhancement& choices() const { return coder_.view; }

private:
    void take_source(const EnhancementJob& job);
    double distortion(const EnhancementJob& job, const Field& picture);
    void measure_residual(const EnhancementJob& job, const Field& picture);
    EdgeKind choose_network(const EnhancementJob& job);
    void drop_idle_stages(const EnhancementJob& job, AtomUse use, const Field* earlier);
    void code_detail(const EnhancementJob& job, AtomUse use, const Field* earlier, RangeWriter& writer,
                     EnhancementModels& models);

    EnhancementCoder coder_;
    FlowSearch flow_;
    AtomPursuit pursuit_;
    Plane<std::uint8_t> holes_;
    DepthPlane rounded_;
    Field source_;
    Field residual_;
    Field root_weights_;  // the square roots of each pixel's weight, if `weighted_`
    bool weighted_ = false;
    std::array<Field, kMaxChannels> weighted_channels_;
};

}  // namespace segdepth
