// SPDX-License-Identifier: LGPL-2.1-or-later
// Fits a surface and bumps to every region of a partition.
//
// The pursuit sees a region as cells of 4x4 pixels, and bumps as flat within each. That is quick and nearly always
// near the truth, but not in a region that only grazes its cells. So the slice is then painted as a decoder will paint
// it, and a region keeps its bumps only if they pay there.
#pragma once

#include <span>
#include <vector>

#include "encoder/regions/bump_pursuit.h"
#include "encoder/regions/region_data.h"
#include "format/slice/region_slice.h"

namespace segdepth {

// What the last fit left behind.
struct FittedRegions {
    const RegionData& data;
    std::span<const RegionMoments> moments;
    std::span<const double> costs;     // squared error + lambda * bits
    std::span<const int> bump_starts;  // of each region in the slice's bumps, and their end
};

class RegionFitter {
public:
    // Starts from the bumps that the slice has. The slice is measured, and each surface names its prediction.
    // `moments` are those of measure_moments(), and must last as long as fitted() is used.
    void fit(const SearchTarget& target, const PursuitEffort& effort, std::span<const RegionMoments> moments,
             RegionSlice& slice);

    // Fits a finished slice again to the error that remains after its softening. No region gets worse by it.
    void polish(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice);

    // The slice as last fitted, before any softening.
    DepthView painted(const SearchTarget& target, const RegionSlice& slice);

    [[nodiscard]] FittedRegions fitted() const { return {data_, moments_, costs_, bump_starts_}; }
    [[nodiscard]] BumpPursuit& pursuit() { return pursuit_; }

private:
    // What a region goes back to if its new fit turns out worse.
    struct Fallback {
        Surface surface;
        double cost;
    };

    void pursue(const SearchTarget& target, const PursuitEffort& effort, bool polishing, RegionSlice& slice);
    void paint(const SearchTarget& target, bool softened, const RegionSlice& slice);
    void fall_back(const SearchTarget& target, std::span<const Bump> old_bumps, RegionSlice& slice);

    RegionData data_;
    std::span<const RegionMoments> moments_;
    BumpPursuit pursuit_;
    Softening softening_;
    DepthPlane painted_;
    bool painted_is_current_ = false;  // and not softened
    std::vector<Bump> own_bumps_;
    std::vector<Bump> kept_bumps_;
    // By region.
    std::vector<int> bump_starts_;
    std::vector<double> costs_;
    std::vector<double> prices_;
    std::vector<double> errors_;  // of painted_
    std::vector<Fallback> fallbacks_;
};

}  // namespace segdepth
