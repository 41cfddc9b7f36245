// SPDX-License-Identifier: LGPL-2.1-or-later
// Matching pursuit: adds the bumps that pay, and keeps refitting them and the region's surface to one another.
#pragma once

#include <vector>

#include "encoder/regions/cell_grid.h"
#include "encoder/regions/surface_fit.h"

namespace segdepth {

struct PursuitEffort {
    int passes;
    int finest;    // scale
    int skew;      // the most by which a bump's two scales differ
    bool nudging;  // try neighbouring places and shapes
};

// An estimate.
double bump_bits(std::span<const Bump> bumps);

struct FitCost {
    double error = 0;  // squared, and estimated on cells
    double price = 0;  // lambda * bits

    [[nodiscard]] double total() const { return error + price; }
};

class BumpPursuit {
public:
    // Load the grid first.
    [[nodiscard]] CellGrid& grid() { return grid_; }

    // Improves `surface` and `bumps` for data with these moments.
    // With `subtracted`, the data was measured with those bumps already taken off.
    FitCost fit(const SearchTarget& target, const PursuitEffort& effort, const SurfaceFitter& fitter,
                const DataMoments& moments, bool subtracted, Surface& surface, std::vector<Bump>& bumps);
    // Bumps alone, on the error that the grid holds. Gives the change in cost.
    double add_bumps(const SearchTarget& target, const PursuitEffort& effort, std::vector<Bump>& bumps);

private:
    struct Placed {
        Bump bump;
        float energy = 0;
        float unit = 0;
        float height = 0;
        float saving = 0;  // the error that it removes, less the price of its bits
    };

    [[nodiscard]] Placed measured(const Bump& bump) const;
    void choose_height(Placed& placed, float correlation) const;
    void nudge(Placed& placed, int skew);
    void sweep(const PursuitEffort& effort, bool nudging);
    bool add_peaks(const PursuitEffort& effort, float strictness);
    void collect(std::vector<Bump>& bumps) const;
    [[nodiscard]] double price() const;

    CellGrid grid_;
    std::vector<Placed> placed_;
    std::vector<CellGrid::Peak> peaks_;
    float lambda_ = 0;
    float step_ = 0;
    bool quantising_ = false;
};

}  // namespace segdepth
