// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/region_fitter.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "encoder/regions/block_kernels.h"
#include "format/slice/slice_painter.h"

namespace segdepth {
namespace {

// A region whose error is worth fewer bits than this cannot pay for a bump.
constexpr double kLeastPursuedBits = 30;

// Rounding to whole samples adds this much to each pixel's squared error, which a polynomial's estimate leaves out.
constexpr double kRoundingError = 1.0 / 12;

// What the format's limits leave for the regions still to be fitted.
class ReliefBudget {
public:
    explicit ReliefBudget(std::int64_t cells)
        : room_(max_relief_cells(cells)), bumps_(max_bumps(cells)), cover_(max_bump_cells(cells)) {}

    [[nodiscard]] bool has_room(const Box& cells) const { return size_of(cells) <= room_; }
    bool spend(const Box& cells, std::span<const Bump> bumps) {
        std::int64_t cover = 0;
        for (const Bump& bump : bumps) cover += size_of(bump.support().within(cells));
        if (cover > cover_ || std::ssize(bumps) > bumps_) return false;
        cover_ -= cover;
        bumps_ -= std::ssize(bumps);
        room_ -= bumps.empty() ? 0 : size_of(cells);
        return true;
    }

private:
    static std::int64_t size_of(const Box& box) { return std::int64_t{box.width() + kWindowOverrun} * box.height(); }

    std::int64_t room_;
    std::int64_t bumps_;
    std::int64_t cover_;
};

Label owner_of(const RegionSlice& slice, const Bump& bump) { return slice.owners(bump.centre.x, bump.centre.y); }

void sort_by_owner(RegionSlice& slice) {
    std::ranges::stable_sort(slice.bumps, {}, [&](const Bump& bump) { return owner_of(slice, bump); });
}

// Takes one region's bumps off the front of a list that is sorted by owner.
std::span<const Bump> take_bumps(const RegionSlice& slice, int region, std::span<const Bump>& rest) {
    std::size_t count = 0;
    while (count < rest.size() && owner_of(slice, rest[count]) == region) ++count;
    return std::exchange(rest, rest.subspan(count)).first(count);
}

double squared_error(const BlockKernels& kernels, const SearchTarget& target, DepthView painted, const Run& run,
                     int y) {
    const Sample* const depth = &target.depth(run.begin, y);
    const Sample* const samples = &painted(run.begin, y);
    const int count = run.end - run.begin;
    if (target.weights.empty()) return static_cast<double>(kernels.compare_row(depth, samples, count));
    const float* const weights = &target.weights(run.begin, y);
    const auto weighted = [&](int x) {
        const auto difference = static_cast<float>(depth[x] - samples[x]);
        return weights[x] * difference * difference;
    };
    // Several sums, which the compiler can keep in one vector.
    constexpr int kSums = 8;
    std::array<float, kSums> sums{};
    int x = 0;
    for (; x + kSums <= count; x += kSums) {
        for (int i = 0; i < kSums; ++i) sums[i] += weighted(x + i);
    }
    for (; x < count; ++x) sums[0] += weighted(x);
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

// Leaves each region's polynomial alone as its fallback.
void RegionFitter::pursue(const SearchTarget& target, const PursuitEffort& effort, bool polishing, RegionSlice& slice) {
    const int regions = slice.partition.regions();
    kept_bumps_.clear();
    bump_starts_.clear();
    costs_.resize(regions);
    prices_.resize(regions);
    fallbacks_.resize(regions);
    std::span<const Bump> rest = slice.bumps;
    ReliefBudget budget(static_cast<std::int64_t>(slice.owners.area()));
    for (int region = 0; region < regions; ++region) {
        bump_starts_.push_back(static_cast<int>(kept_bumps_.size()));
        const std::span<const Bump> inherited = take_bumps(slice, region, rest);
        const RegionShape& shape = slice.shapes[region];
        const SurfaceFitter fitter(shape, data_.weighted_shape(region), target.step, target.lambda);
        const DataMoments& moments = data_.moments(region);
        Surface& surface = slice.surfaces[region];
        costs_[region] = moments.energy + fitter.fit(moments.products, surface);
        prices_[region] = fitter.price(surface);
        fallbacks_[region] = {surface, costs_[region] + kRoundingError * data_.weighted_shape(region).sums[0]};

        const Box around = cells_around(shape.box);
        const bool hopeless = inherited.empty() && costs_[region] < kLeastPursuedBits * target.lambda;
        if (effort.passes == 0 || hopeless || !budget.has_room(around)) continue;
        CellGrid& grid = pursuit_.grid();
        grid.start(cells_of(shape.box), shape.origin);
        grid.load(data_.cells(region));
        grid.finish();
        own_bumps_.assign(inherited.begin(), inherited.end());
        const FitCost cost = pursuit_.fit(target, effort, fitter, moments, polishing, surface, own_bumps_);
        if (!budget.spend(around, own_bumps_)) {
            surface = fallbacks_[region].surface;
            continue;
        }
        costs_[region] = cost.total();
        prices_[region] = cost.price;
        kept_bumps_.insert(kept_bumps_.end(), own_bumps_.begin(), own_bumps_.end());
    }
    bump_starts_.push_back(static_cast<int>(kept_bumps_.size()));
    slice.bumps = kept_bumps_;
    slice.relief.assign(slice.bumps, slice.owners, slice.shapes, target.step);
}

// Also measures the error of each region.
void RegionFitter::paint(const SearchTarget& target, bool softened, const RegionSlice& slice) {
    painted_is_current_ = false;
    painted(target, slice);
    if (softened) softening_.soften(slice.contours, slice.softnesses, target.step, target.max_value, painted_.view());
    painted_is_current_ = !softened;
    const BlockKernels& kernels = block_kernels();
    errors_.assign(slice.partition.regions(), 0);
    for (int y = 0; y < painted_.height(); ++y) {
        for (const Run& run : slice.partition.row(y))
            errors_[run.region] += squared_error(kernels, target, painted_.view(), run, y);
    }
}

// Each region that costs more as painted than its fallback takes that, and its share of `old_bumps`.
void RegionFitter::fall_back(const SearchTarget& target, std::span<const Bump> old_bumps, RegionSlice& slice) {
    kept_bumps_.clear();
    std::span<const Bump> new_bumps = slice.bumps;
    ReliefBudget budget(static_cast<std::int64_t>(slice.owners.area()));
    bool changed = false;
    for (int region = 0; region < slice.partition.regions(); ++region) {
        bump_starts_[region] = static_cast<int>(kept_bumps_.size());
        std::span<const Bump> bumps = take_bumps(slice, region, new_bumps);
        const std::span<const Bump> before = take_bumps(slice, region, old_bumps);
        const Fallback& fallback = fallbacks_[region];
        const bool same = bumps.empty() && before.empty() && fallback.surface.levels == slice.surfaces[region].levels;
        if (!same && errors_[region] + prices_[region] > fallback.cost) {
            slice.surfaces[region] = fallback.surface;
            costs_[region] = fallback.cost;
            bumps = before;
            changed = true;
        }
        // Old and new bumps each kept the format's limits, but a mixture need not.
        const Box around = cells_around(slice.shapes[region].box);
        if (bumps.empty() || !budget.has_room(around) || !budget.spend(around, bumps)) continue;
        kept_bumps_.insert(kept_bumps_.end(), bumps.begin(), bumps.end());
    }
    bump_starts_.back() = static_cast<int>(kept_bumps_.size());
    if (!changed) return;
    painted_is_current_ = false;
    slice.bumps = kept_bumps_;
    slice.relief.assign(slice.bumps, slice.owners, slice.shapes, target.step);
}

void RegionFitter::fit(const SearchTarget& target, const PursuitEffort& effort, std::span<const RegionMoments> moments,
                       RegionSlice& slice) {
    sort_by_owner(slice);
    moments_ = moments;
    painted_is_current_ = false;
    data_.take_moments(target, slice, moments);
    if (effort.passes > 0) data_.measure_cells(target, slice);
    pursue(target, effort, false, slice);
    if (effort.passes == 0) return;
    paint(target, false, slice);
    fall_back(target, {}, slice);
}

DepthView RegionFitter::painted(const SearchTarget& target, const RegionSlice& slice) {
    if (!std::exchange(painted_is_current_, true)) {
        painted_.resize(target.depth.width, target.depth.height);
        paint_slice(slice, {0, target.max_value, target.predictions, {}}, painted_.view());
    }
    return painted_.view();
}

void RegionFitter::polish(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    sort_by_owner(slice);
    paint(target, true, slice);
    const std::vector<Bump> old_bumps = slice.bumps;
    std::vector<Fallback> before;
    std::span<const Bump> rest = old_bumps;
    for (int region = 0; region < slice.partition.regions(); ++region) {
        const SurfaceFitter fitter(slice.shapes[region], slice.shapes[region].moments, target.step, target.lambda);
        const double price =
            fitter.price(slice.surfaces[region]) + target.lambda * bump_bits(take_bumps(slice, region, rest));
        before.push_back({slice.surfaces[region], errors_[region] + price});
    }
    data_.measure_painted(target, slice, painted_.view());
    pursue(target, effort, true, slice);
    fallbacks_ = std::move(before);
    paint(target, true, slice);
    fall_back(target, old_bumps, slice);
}

}  // namespace segdepth
