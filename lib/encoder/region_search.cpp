#include "encoder/region_search.h"

#include <algorithm>
#include <cmath>

namespace segdepth {
namespace {

class SlicePrice : public PixelPrice {
public:
    SlicePrice(const SearchTarget& target, const RegionSlice& slice)
        : target_(target), slice_(slice), per_bit_(static_cast<float>(TUNE(rlam, 1.2) / target.lambda)) {}

    float operator()(Point pixel, Label region) const override {
        const Surface& surface = slice_.surfaces[region];
        float value = static_cast<float>(surface.polynomial.at(pixel.x, pixel.y)) + slice_.relief.at(region, pixel);
        if (surface.reference != 0) value += static_cast<float>(target_.predictions[surface.reference - 1](pixel.x, pixel.y));
        const float error = value - static_cast<float>(target_.depth(pixel.x, pixel.y));
        // No move costs nearly this much, and larger prices would drown the others in rounding.
        return std::min(error * error * target_.weight(pixel) * per_bit_, 200.0F);
    }

private:
    const SearchTarget& target_;
    const RegionSlice& slice_;
    float per_bit_;
};

}  // namespace

// Connected pixels of nearly equal depth.
void RegionSearch::find_patches(const SearchTarget& target, Partition& partition) {
    const int shift = static_cast<int>(std::bit_width(static_cast<unsigned>(target.step * TUNE(patch, 0.05)) | 1)) - 1;
    const int block = TUNE(block, 16);
    labels_.resize(target.depth.width, target.depth.height);
    for (int y = 0; y < labels_.height(); ++y) {
        const Sample* depth = target.depth.row(y);
        Label* labels = labels_.row(y);
        for (int x = 0; x < labels_.width(); ++x) labels[x] = (depth[x] >> shift) << 2 | ((x >> block & 1) + 2 * (y >> block & 1));
    }
    partition.assign(labels_.view());
}

// Fits surfaces and bumps, starting from the bumps that the slice has.
void RegionSearch::fit(const SearchTarget& target, const PursuitEffort& effort, DepthView painted, RegionSlice& slice) {
    const int regions = slice.partition.regions();
    if (painted.empty()) {
        slice.measure();
        slice.surfaces.assign(regions, {});
        if (target.references() > 0) {
            measure_moments(slice.partition, target, moments_);
            for (int i = 0; i < regions; ++i) slice.surfaces[i].reference = estimate_fit(moments_[i], target.references(), target.lambda).reference;
        }
    }
    data_.measure(target, slice, painted, effort.passes > 0);
    const auto owner = [&](const Bump& bump) { return slice.owners(bump.centre.x, bump.centre.y); };
    std::stable_sort(slice.bumps.begin(), slice.bumps.end(), [&](const Bump& a, const Bump& b) { return owner(a) < owner(b); });
    kept_bumps_.clear();
    costs_.resize(regions);
    bump_starts_.clear();
    auto next = slice.bumps.begin();
    const auto slice_cells = static_cast<std::int64_t>(slice.owners.area());
    std::int64_t room = max_relief_cells(slice_cells);
    for (int region = 0; region < regions; ++region) {
        bump_starts_.push_back(static_cast<int>(kept_bumps_.size()));
        own_bumps_.clear();
        for (; next != slice.bumps.end() && owner(*next) == region; ++next) own_bumps_.push_back(*next);
        const RegionShape& shape = slice.shapes[region];
        const SurfaceFitter fitter(shape, data_.weighted_shape(region), target.step, target.lambda);
        const DataMoments& moments = data_.moments(region);
        Surface& surface = slice.surfaces[region];
        costs_[region] = moments.energy + fitter.fit(moments.products, surface);
        const Box around = cells_around(shape.box);
        const std::int64_t needed = std::int64_t{around.width() + kWindowOverrun} * around.height();
        if (effort.passes == 0 || needed > room || (own_bumps_.empty() && costs_[region] < 30 * target.lambda)) continue;

        CellGrid& grid = pursuit_.grid();
        grid.start(cells_of(shape.box));
        grid.load(data_.pieces(region));
        grid.finish(shape.origin);
        costs_[region] = pursuit_.fit(target, effort, fitter, moments, !painted.empty(), surface, own_bumps_);
        kept_bumps_.insert(kept_bumps_.end(), own_bumps_.begin(), own_bumps_.end());
        room -= own_bumps_.empty() ? 0 : needed;
    }
    bump_starts_.push_back(static_cast<int>(kept_bumps_.size()));
    slice.bumps = kept_bumps_;
    slice.relief.assign(slice.bumps, slice.owners, slice.shapes, target.step);
}

void RegionSearch::reroute(const SearchTarget& target, const RouterEffort& effort, RegionSlice& slice) {
    tracer_.trace(slice.partition, slice.contours);
    slice.partition.paint(labels_);
    router_.reroute(slice.contours, SlicePrice(target, slice), target.predicted_contours, effort, labels_);
    slice.partition.assign(labels_.view());
}

void RegionSearch::price_borders(const SearchTarget& target, RegionSlice& slice) {
    tracer_.trace(slice.partition, slice.contours);
    slice.partition.paint(labels_);
    measure_borders(labels_, slice.contours, target, borders_);
    }

void RegionSearch::merge_again(const SearchTarget& target, RegionSlice& slice) {
    price_borders(target, slice);
    merger_.merge(target, 0.25, 2, borders_, slice.partition);
}

bool RegionSearch::absorb(const SearchTarget& target, const PursuitEffort& effort, RegionSlice& slice) {
    price_borders(target, slice);
    return absorber_.absorb(target, effort, {data_, costs_, bump_starts_}, borders_, pursuit_, slice);
}

bool RegionSearch::search(const SearchTarget& target, const RegionContext& context, const RegionModels& models, Preset preset, RegionSlice& slice) {
    (void)preset;
    const RouterEffort routing{TUNE(radius, 6), TUNE(beam, 8), TUNE(margin, 10.0F), TUNE(memory, 10)};
    const PursuitEffort pursuing{TUNE(passes, 4), TUNE(finest, 0), TUNE(skew, 3), TUNE(nudge, 0) != 0};
    const PursuitEffort surfaces_only{};

    SearchTarget fresh = target;
    fresh.predictions = {};
    find_patches(target, slice.partition);
    estimate_borders(slice.partition, target, borders_);
    merger_.merge(fresh, TUNE(first, 0.02), TUNE(growth, 2.0), borders_, slice.partition);
    if (slice.partition.regions() > max_regions(target.depth.width, target.depth.height)) return false;
    slice.bumps.clear();
    for (int round = 0; round < TUNE(rounds, 2); ++round) {
        fit(round < TUNE(predfrom, 1) ? fresh : target, round >= TUNE(bumpfrom, 1) ? pursuing : surfaces_only, {}, slice);
        for (int i = 0; round >= 1 && i < TUNE(absorbs, 2) && absorb(target, pursuing, slice); ++i) fit(target, pursuing, {}, slice);
        reroute(target, routing, slice);
        merge_again(round + 1 < TUNE(predfrom, 1) ? fresh : target, slice);
    }
    if (slice.partition.regions() > max_regions(target.depth.width, target.depth.height)) return false;
    fit(target, pursuing, {}, slice);
    tracer_.trace(slice.partition, slice.contours);

    painted_.resize(target.depth.width, target.depth.height);
    slice.softnesses.clear();
    if (TUNE(soft, 1) > 0) {
        slice.paint(context, painted_.view());
        softening_search_.choose(target, slice.contours, painted_.view(), models.softening, TUNE(soft, 1), slice.softnesses);
    }
    for (int i = 0; i < TUNE(polish, 1); ++i) {
        slice.paint(context, painted_.view());
        softening_.soften(slice.contours, slice.softnesses, target.step, context.max_value, painted_.view());
        fit(target, pursuing, painted_.view(), slice);
    }
    sort_bumps(slice.bumps);
    return true;
}

}  // namespace segdepth
