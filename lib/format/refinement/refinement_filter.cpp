// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/refinement/refinement_filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/bands.h"
#include "base/field_math.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

TapOffsets taps_for(std::ptrdiff_t stride) {
    constexpr std::array<std::array<int, 2>, kRings> kStraightAndDiagonal{{{1, 1}, {3, 2}, {kRefinementReach, 4}}};
    TapOffsets taps{};
    std::size_t count = 0;
    for (const auto& distances : kStraightAndDiagonal) {
        for (int i = 0; i < 9; ++i) {
            if (i != 4) taps[count++] = ((i / 3 - 1) * stride + (i % 3 - 1)) * distances[i % 2 == 0 ? 1 : 0];
        }
    }
    return taps;
}

// Fills as much of the margin as the taps reach, so that they need no clamping.
void repeat_edges(Field& field) {
    const int width = field.width();
    const int last = field.height() - 1;
    for (int y = 0; y <= last; ++y) {
        std::fill_n(field.row(y) - kRefinementReach, kRefinementReach, field(0, y));
        std::fill_n(field.row(y) + width, kRefinementReach, field(width - 1, y));
    }
    for (int i = 1; i <= kRefinementReach; ++i) {
        std::copy_n(field.row(0) - kRefinementReach, width + 2 * kRefinementReach, field.row(-i) - kRefinementReach);
        std::copy_n(field.row(last) - kRefinementReach, width + 2 * kRefinementReach,
                    field.row(last + i) - kRefinementReach);
    }
}

void take_plane(const Plane<std::uint8_t>& plane, int weight, Field& out) {
    const int width = plane.width();
    out.resize(width, plane.height());
    for (int y = 0; y < plane.height(); ++y) {
        const std::uint8_t* in = plane.row(y);
        float* row = out.row(y);
        for (int x = 0; x < width; ++x) row[x] = static_cast<float>(in[x] * static_cast<std::uint8_t>(weight));
    }
}

// Without this a slope would be rounded twice, which costs as much as small changes gain.
void smooth_terraces(Field& depth, Field& narrow, Field& wide) {
    constexpr float kLargestChange = 0.625F;
    blur(depth, 1, narrow);
    blur(narrow, 2, wide);
    const int width = depth.width();
    for (int y = 0; y < depth.height(); ++y) {
        const float* smooth = wide.row(y);
        float* row = depth.row(y);
        for (int x = 0; x < width; ++x) row[x] = std::abs(smooth[x] - row[x]) < kLargestChange ? smooth[x] : row[x];
    }
}

}  // namespace

const Field& RefinementFilter::apply(const Refinement& refinement, const ColourPicture& colour) {
    start(refinement, colour);
    for (;;) {
        descend();
        const Gains gains = gains_of(refinement.gains[level_]);
        if (gains != Gains{}) offer();
        if (level_ == 0) return finish(gains);
        accept(gains);
    }
}

void RefinementFilter::start(const Refinement& refinement, const ColourPicture& colour) {
    constexpr int kChromaWeight = 2;
    step_ = static_cast<float>(step_of(refinement.qp));
    hard_edges_ = refinement.hard_edges;
    Level& finest = levels_[0];
    pool_.run(1 + static_cast<int>(colour.planes.size()), [&](int job) {
        const auto field = [&](Level& level) -> Field& { return job == 0 ? level.depth : level.colour[job - 1]; };
        if (job == 0) {
            smooth_terraces(finest.depth, finest.total, finest.current);
        } else {
            take_plane(colour.planes[job - 1], job == 1 ? 1 : kChromaWeight, field(finest));
        }
        for (int level = 1; level < kRefinementLevels; ++level) halve(field(levels_[level - 1]), field(levels_[level]));
        for (Level& level : levels_) repeat_edges(field(level));
    });
    level_ = kRefinementLevels;
}

void RefinementFilter::descend() {
    Level& level = levels_[--level_];
    if (level_ == kRefinementLevels - 1) {
        level.total.assign(level.depth.width(), level.depth.height(), 0);
    } else {
        level.total.resize_like(level.depth);
        enlarge(levels_[level_ + 1].total, 1, level.total);
    }
    mix(level.depth, 1, level.total, 1, level.current);
    repeat_edges(level.current);
    taps_ = taps_for(level.current.stride());
}

// The two fine levels only move edges and creases, so they pass over the rest, which is most of a picture.
bool RefinementFilter::bends(int x, int y) const {
    if (level_ > 1) return true;
    const float least = level_ == 0 ? 2 + 0.03125F * step_ : 1 + 0.015625F * step_;
    const Field& picture = current();
    return kernels_.bends(picture.row(y) + x, picture.stride(), std::min(kRefinementGroup, picture.width() - x), least);
}

bool RefinementFilter::gather(int x, int y, RefinementInputs& inputs) const {
    if (!bends(x, y)) return false;
    const auto& [luma, blue, red] = levels_[level_].colour;
    kernels_.measure({current().row(y) + x, {luma.row(y) + x, blue.row(y) + x, red.row(y) + x}}, taps_, step_, inputs);
    return true;
}

// The last group of a row ends in the margin.
void RefinementFilter::ask_network() {
    const RefinementWeights& weights = networks_[hard_edges_ ? 1 : 0][level_];
    auto& offers = levels_[level_].offers;
    for (int output = 0; output < kRefinementOutputs; ++output) offers[output].resize_like(current());
    for_each_band(pool_, current().height(), [&](int top, int bottom) {
        RefinementInputs inputs;
        for (int y = top; y < bottom; ++y) {
            for (int x = 0; x < current().width(); x += kRefinementGroup) {
                const OutputRows rows{offers[0].row(y) + x, offers[1].row(y) + x};
                if (gather(x, y, inputs)) {
                    kernels_.forward(weights, inputs, rows);
                } else {
                    for (float* row : rows) std::fill_n(row, kRefinementGroup, 0.0F);
                }
            }
        }
    });
}

// Creases in bark, hair and cloth are both dark and far.
void RefinementFilter::find_shade() {
    constexpr float kDeepest = 12;  // levels of luma; a greater contrast is paint, not shade
    constexpr float kStepsForLevel = 0x3p-14F;
    Level& level = levels_[level_];
    const Field& luma = level.colour[0];
    Field& shade = level.offers[kRefinementOutputs];
    Field narrow;
    blur(luma, 1, narrow);
    blur(narrow, 2, shade);
    for (int y = 0; y < luma.height(); ++y) {
        for (int x = 0; x < luma.width(); ++x)
            shade(x, y) = std::clamp(luma(x, y) - shade(x, y), -kDeepest, kDeepest) * (kStepsForLevel * step_);
    }
}

std::span<const Field> RefinementFilter::offer() {
    ask_network();
    if (kOffersOfLevel[level_] > kRefinementOutputs) find_shade();
    return std::span(levels_[level_].offers).first(kOffersOfLevel[level_]);
}

RefinementFilter::Gains RefinementFilter::gains_of(const GainChoices& choices) {
    Gains gains{};
    for (int offer = 0; offer < kMostOffers; ++offer) gains[offer] = kGainsOfOffer[offer][choices[offer]];
    return gains;
}

void RefinementFilter::accept(const Gains& gains) {
    Level& level = levels_[level_];
    for (int offer = 0; offer < kOffersOfLevel[level_]; ++offer) {
        if (gains[offer] != 0) mix(level.total, 1, level.offers[offer], gains[offer], level.total);
    }
}

const Field& RefinementFilter::finish(const Gains& gains) {
    const Level& level = levels_[0];
    if (gains == Gains{}) return level.current;
    finished_.resize_like(level.current);
    for_each_band(pool_, finished_.height(), [&](int top, int bottom) {
        const int width = finished_.width();
        const auto [first_gain, second_gain, none] = gains;
        for (int y = top; y < bottom; ++y) {
            const float* depth = level.current.row(y);
            const float* first = level.offers[0].row(y);
            const float* second = level.offers[1].row(y);
            float* row = finished_.row(y);
            for (int x = 0; x < width; ++x) row[x] = (depth[x] + first_gain * first[x]) + second_gain * second[x];
            for (int x = 0; x < width && hard_edges_; x += kRefinementGroup) {
                if (bends(x, y)) kernels_.snap(depth + x, taps_, row + x);
            }
        }
    });
    return finished_;
}

}  // namespace segdepth
