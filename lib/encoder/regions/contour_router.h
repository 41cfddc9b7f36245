// SPDX-License-Identifier: LGPL-2.1-or-later
// Moves contours to where their error and their bits together cost least, by a beam search under the contour network.
// This is what makes precision fall with the rate: a weak edge ends up as a few straight lines, a strong one exact.
#pragma once

#include <optional>
#include <vector>

#include "encoder/regions/contour_band.h"
#include "format/regions/contours/contour_network.h"

namespace segdepth {

struct RouterEffort {
    BandWidth band;
    int beam;      // routes kept at each point of the old one
    float margin;  // bits by which a route may trail the best
    int memory;    // routes that agree in so many last moves count as one
};

class ContourRouter {
public:
    // `contours` are those of `labels`. Their known strokes are priced without hints, as a base layer codes them.
    // Afterwards a label may cover several regions, or none.
    void reroute(const Contours& contours, const PixelPrice& price, const ContourHints& hints,
                 const RouterEffort& effort, LabelPlane& labels);

private:
    struct State {
        Trail trail;
        float cost;
        float bits;
        int node;
        int parent;
        int sibling;  // the next state of equal progress
    };
    struct Job {
        const PixelPrice& price;
        const ContourHints& hints;
        const ContourNetwork& network;
        const RouterEffort& effort;
        LabelPlane& labels;
    };

    void reroute_loop(const Job& job, Point start, std::span<const std::uint8_t> moves);
    void improve(const Job& job, const Trail& before, bool sliding);
    int search(const Job& job, const Trail& before);
    void advance(const Job& job, int progress);
    Patch patch_at(const Job& job, int node);
    void expand(const Job& job, int index, int progress);
    [[nodiscard]] bool visited(int state, int node) const;

    ContourBand band_;
    Route route_;
    Route found_;
    std::vector<std::uint8_t> loop_;
    std::vector<State> states_;
    std::vector<int> first_states_;              // by progress along the old route
    std::vector<float> least_;                   // likewise
    std::vector<std::optional<Patch>> patches_;  // with a prediction: by node, once a route has come there
    std::vector<int> open_;
    std::vector<std::uint64_t> closed_;
    int best_ = -1;
};

}  // namespace segdepth
