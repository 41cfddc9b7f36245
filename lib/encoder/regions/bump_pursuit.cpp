// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/bump_pursuit.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace segdepth {
namespace {

constexpr float kLargestLevel = 1e8F;

// Estimates of what the syntax spends on a bump. Small bumps have more places to choose from, and long ones are rare.
constexpr float kSmallestBumpBits = 16;
constexpr float kBitsSavedByScale = 0.9F;
constexpr float kLeastBumpBits = 8;
constexpr float kBitsForSkew = 0.5F;
constexpr float kBitsForDoubledLevel = 1.8F;

// A peak that keeps less than this share of its gain is dropped: the next pass finds the new best of its neighbourhood.
constexpr float kSpoiltShare = 0.5F;
// One that has lost anything at all, and now trails the best clearly, waits for its new turn.
constexpr float kUnchangedShare = 0.99F;
constexpr float kTrailingShare = 0.9F;

float shape_bits(BumpShape shape) {
    return std::max(kSmallestBumpBits - kBitsSavedByScale * static_cast<float>(shape.x + shape.y), kLeastBumpBits) +
           kBitsForSkew * static_cast<float>(std::abs(shape.x - shape.y));
}

float magnitude_bits(float magnitude) { return kBitsForDoubledLevel * rough_log2(magnitude); }

int snapped(int position, int scale) {
    return position / bump_spacing(scale) * bump_spacing(scale) + bump_spacing(scale) / 2;
}

}  // namespace

double bump_bits(std::span<const Bump> bumps) {
    double bits = 0;
    for (const Bump& bump : bumps)
        bits += shape_bits(bump.shape) + magnitude_bits(static_cast<float>(std::abs(bump.level)));
    return bits;
}

BumpPursuit::Placed BumpPursuit::measured(const Bump& bump) const {
    return {bump, grid_.energy(bump) + kLeastEnergy, step_ * grid_.unit(bump), 0, 0};
}

// Until the last sweeps the height stays free, so that rounding does not stall the refitting.
void BumpPursuit::choose_height(Placed& placed, float correlation) const {
    // In this order the minimum also turns not-a-number into a level that the syntax holds.
    const float ideal = std::min(kLargestLevel, std::abs(correlation) / (placed.energy * placed.unit) - kBumpOffset);
    const int below = std::max(static_cast<int>(ideal), 1);
    for (int magnitude = below; magnitude <= below + 1; ++magnitude) {
        const int level = correlation < 0 ? -magnitude : magnitude;
        const float height = level_value(level) * placed.unit;
        const float bits = shape_bits(placed.bump.shape) + magnitude_bits(static_cast<float>(magnitude));
        const float saving = height * (2 * correlation - height * placed.energy) - lambda_ * bits;
        if (magnitude > below && saving <= placed.saving) break;
        placed.bump.level = level;
        placed.height = height;
        placed.saving = saving;
    }
    if (!quantising_) placed.height = correlation / placed.energy;
}

void BumpPursuit::nudge(Placed& placed, int skew) {
    grid_.subtract(placed.bump, -placed.height);
    choose_height(placed, grid_.correlation(placed.bump));
    const Bump old = placed.bump;
    const auto consider = [&](BumpShape shape, Point near) {
        if (std::min(shape.x, shape.y) < 0 || shape.tier() > kLargestScale || std::abs(shape.x - shape.y) > skew)
            return;
        if (near.x < 0 || near.y < 0) return;
        const Bump bump{{snapped(near.x, shape.x), snapped(near.y, shape.y)}, shape, 0};
        if (!grid_.owns(bump.centre)) return;
        const float correlation = grid_.correlation(bump);
        Placed trial{bump, grid_.energy(bump) + kLeastEnergy};
        if (correlation * correlation / trial.energy - lambda_ * shape_bits(shape) <= placed.saving) return;
        trial.unit = step_ * grid_.unit(bump);
        choose_height(trial, correlation);
        if (trial.saving > placed.saving) placed = trial;
    };
    for (const Point step : kSteps) {
        consider(old.shape, old.centre + Point{step.x * bump_spacing(old.shape.x), step.y * bump_spacing(old.shape.y)});
        consider({old.shape.x + step.x, old.shape.y + step.y}, old.centre);
        // The grid of a narrower bump has two places equally near the old centre.
        if (step.x + step.y < 0) consider({old.shape.x + step.x, old.shape.y + step.y}, old.centre + step);
    }
    if (placed.saving > 0) grid_.subtract(placed.bump, placed.height);
}

void BumpPursuit::sweep(const PursuitEffort& effort, bool nudging) {
    for (Placed& placed : placed_) {
        if (nudging) {
            nudge(placed, effort.skew);
            continue;
        }
        const float old = placed.height;
        choose_height(placed, grid_.correlation(placed.bump) + old * placed.energy);
        const float change = (placed.saving > 0 ? placed.height : 0) - old;
        if (change != 0) grid_.subtract(placed.bump, change);
    }
    std::erase_if(placed_, [](const Placed& placed) { return placed.saving <= 0; });
}

// Takes the peaks best first. Each one taken spoils those around it, so a peak is measured again when its turn comes.
bool BumpPursuit::add_peaks(const PursuitEffort& effort, float strictness) {
    peaks_.clear();
    grid_.find_peaks(effort.finest, effort.skew, shape_bits, lambda_ * strictness, peaks_);
    const auto worse = [](const CellGrid::Peak& a, const CellGrid::Peak& b) {
        const auto key = [](const CellGrid::Peak& p) {
            return std::tuple(p.gain, p.bump.centre.y, p.bump.centre.x, p.bump.shape.y, p.bump.shape.x);
        };
        return key(a) < key(b);
    };
    for (CellGrid::Peak& peak : peaks_) peak.gain /= shape_bits(peak.bump.shape);
    std::make_heap(peaks_.begin(), peaks_.end(), worse);
    const std::size_t before = placed_.size();
    const auto most = static_cast<std::size_t>(grid_.cells().width()) * grid_.cells().height() / 2;
    while (!peaks_.empty() && placed_.size() < most) {
        std::pop_heap(peaks_.begin(), peaks_.end(), worse);
        CellGrid::Peak& peak = peaks_.back();
        const float correlation = grid_.correlation(peak.bump);
        Placed placed{peak.bump, grid_.energy(peak.bump) + kLeastEnergy};
        const float gain = correlation * correlation / placed.energy / shape_bits(peak.bump.shape);
        if (gain > lambda_ * strictness && gain > kSpoiltShare * peak.gain) {
            if (gain < kTrailingShare * peaks_.front().gain && gain < kUnchangedShare * peak.gain) {
                peak.gain = gain;
                std::push_heap(peaks_.begin(), peaks_.end(), worse);
                continue;
            }
            placed.unit = step_ * grid_.unit(peak.bump);
            choose_height(placed, correlation);
            if (placed.saving > 0) {
                grid_.subtract(placed.bump, placed.height);
                placed_.push_back(placed);
            }
        }
        peaks_.pop_back();
    }
    return placed_.size() > before;
}

void BumpPursuit::collect(std::vector<Bump>& bumps) const {
    bumps.clear();
    for (const Placed& placed : placed_) bumps.push_back(placed.bump);
}

double BumpPursuit::price() const {
    double bits = 0;
    for (const Placed& placed : placed_) bits += bump_bits({&placed.bump, 1});
    return lambda_ * bits;
}

FitCost BumpPursuit::fit(const SearchTarget& target, const PursuitEffort& effort, const SurfaceFitter& fitter,
                         const DataMoments& moments, bool subtracted, Surface& surface, std::vector<Bump>& bumps) {
    lambda_ = static_cast<float>(target.lambda);
    step_ = static_cast<float>(target.step);
    placed_.clear();
    for (const Bump& bump : bumps) {
        if (!grid_.owns(bump.centre)) continue;
        Placed& placed = placed_.emplace_back(measured(bump));
        placed.height = level_value(bump.level) * placed.unit;
        if (!subtracted) grid_.subtract(bump, placed.height);
    }

    double surface_price = 0;
    const auto fit_surface = [&](const Terms& products) {
        surface_price = fitter.fit(products, surface);
        surface_price += fitter.gain(products, surface.polynomial);
        grid_.set_polynomial(surface.polynomial.terms);
    };
    // Once there are bumps, the surface is refitted to the cells' mean errors only. The search takes bumps as flat
    // within a cell, so a surface that also fitted the slopes within cells would count them twice when painted.
    const auto refit_surface = [&] {
        if (placed_.empty() && !subtracted) return fit_surface(moments.products);
        Terms products = fitter.products_of(surface.polynomial);
        const Terms errors = grid_.error_products();
        for (int i = 0; i < kTerms; ++i) products[i] += errors[i];
        fit_surface(products);
    };
    const auto cost = [&] {
        return FitCost{moments.energy - fitter.gain(moments.products, surface.polynomial) - grid_.bump_gain(),
                       surface_price + price()};
    };
    quantising_ = subtracted;
    fit_surface(moments.products);
    if (!subtracted && !placed_.empty()) {
        const double plain_cost = moments.energy - fitter.gain(moments.products, surface.polynomial) + surface_price;
        refit_surface();
        // Bumps left from another partition can be so far off that refitting would not recover: then start afresh.
        if (cost().total() > plain_cost) {
            for (const Placed& placed : placed_) grid_.subtract(placed.bump, -placed.height);
            placed_.clear();
            refit_surface();
        }
    }
    if (!placed_.empty()) sweep(effort, false);
    for (int pass = 0; pass < effort.passes; ++pass) {
        // The first passes take only the bumps that pay several times over.
        const int early = std::max(effort.passes - 1 - pass - effort.passes / 2, 0);
        const float strictness = subtracted || !bumps.empty() ? 1 : static_cast<float>(1 + early);
        if (!add_peaks(effort, strictness) && strictness == 1 && (pass > 0 || placed_.empty())) break;
        if (placed_.empty()) continue;
        refit_surface();
        sweep(effort, effort.nudging);
    }
    quantising_ = true;
    for (int i = 0; i < 2 && !placed_.empty(); ++i) {
        sweep(effort, false);
        refit_surface();
    }
    collect(bumps);
    return cost();
}

double BumpPursuit::add_bumps(const SearchTarget& target, const PursuitEffort& effort, std::vector<Bump>& bumps) {
    lambda_ = static_cast<float>(target.lambda);
    step_ = static_cast<float>(target.step);
    placed_.clear();
    const double before = grid_.squared_error();
    quantising_ = false;
    for (int pass = 0; pass < effort.passes && add_peaks(effort, 1); ++pass) sweep(effort, false);
    quantising_ = true;
    sweep(effort, false);
    collect(bumps);
    return grid_.squared_error() - before + price();
}

}  // namespace segdepth
