// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses and codes the enhancement of one view.
#pragma once

#include "base/preset.h"
#include "encoder/atoms/flow_search.h"
#include "encoder/control/refinement_search.h"
#include "format/layer/enhancement.h"

namespace segdepth {

class RenderedError;

struct EnhancementJob {
    ViewSetting setting;
    DepthView source;
    const RenderedError* rendered;  // null when all errors count alike
    Preset preset;
    int qp;
    StillTiles still{};
    const ColourPicture* colour = nullptr;  // if it will refine the view
};

// distortion_of() the job's whole view, shared among its threads.
double view_distortion(const EnhancementJob& job, DepthView decoded);

// Each function writes the view into the setting's samples as a decoder will have it.
class EnhancementEncoder {
public:
    // The samples hold the view's slices.
    void enhance(const EnhancementJob& job, int slices, RangeWriter& writer, EnhancementModels& models);
    // The view has no slices.
    void move(const EnhancementJob& job, RangeWriter& writer, EnhancementModels& models);

    [[nodiscard]] const ViewEnhancement& choices() const { return coder_.view; }
    // Before rounding, if the view was refined.
    Draft& picture() { return coder_.finished(); }

private:
    void take_source(const EnhancementJob& job);
    // Of the view with the choices so far.
    double distortion(const EnhancementJob& job);
    void measure_residual(const EnhancementJob& job);
    void choose_restoration(const EnhancementJob& job);
    void leave_to_colour(const EnhancementJob& job);
    void search_detail(const EnhancementJob& job, const AtomModels& models);
    void drop_idle_detail(const EnhancementJob& job);

    EnhancementCoder coder_;
    FlowSearch flow_;
    AtomPursuit pursuit_;
    std::optional<RefinementSearch> forecast_;
    DepthPlane refined_;
    DepthPlane rounded_;
    Draft source_;
    bool hard_edges_ = false;
    Field residual_;
    Field root_weights_;  // the square roots of each pixel's weight, if `weighted_`
    bool weighted_ = false;
    std::array<Field, kMaxChannels> channels_;  // times the root weights
};

}  // namespace segdepth
