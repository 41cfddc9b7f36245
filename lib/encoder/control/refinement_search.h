// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses how the colour refines a picture.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "format/refinement/refinement_filter.h"
#include "model/picture.h"

namespace segdepth {

struct RefinementJob {
    DepthView source;  // the views stacked
    DepthView decoded;
    std::span<const ColourPicture> colour;
    int qp;
    std::optional<Refinement> last;  // what a packet may repeat for nothing
    double usual_bits = 0;           // of a picture in this group, if earlier ones are known
    bool thorough = false;           // fresh settings are tried with several QPs
};

struct RefinementChoice {
    Refinement refinement;
    double saving;  // in bits: the squared error that it removes at the price of a bit, less its settings
};

class RefinementSearch {
public:
    RefinementSearch(const PictureFormat& format, ThreadPool& pool,
                     const RefinementNetworks& networks = trained_refinement());

    // Leaves the refined picture in `out`.
    RefinementChoice search(const RefinementJob& job, DepthPlane& out);

private:
    struct ViewState {
        ViewState(ThreadPool& pool, const RefinementNetworks& networks) : filter(pool, networks) {}

        RefinementFilter filter;
        Plane<std::uint8_t> holes;
        bool has_holes = false;
        Field source;
        Field residual;                         // what the gains so far leave
        std::array<Field, kMostOffers> offers;  // at the full size
    };

    RefinementChoice search_from(const RefinementJob& job, Refinement refinement, DepthPlane& out);
    void start(const RefinementJob& job, const Refinement& refinement);
    void take_offers(int level, ViewState& view);
    void choose_gains(int level, GainChoices& choices);
    double finish(const RefinementJob& job, const GainChoices& choices, DepthPlane& out);

    PictureFormat format_;
    std::vector<ViewState> views_;
    std::array<Field, kRefinementLevels> enlarged_;
    double change_price_ = 0;  // the squared error that is worth new settings; 0 once they are needed anyway
};

}  // namespace segdepth
