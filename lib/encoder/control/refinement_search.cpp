// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/refinement_search.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "base/field_math.h"
#include "encoder/control/distortion.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/layer/enhancement.h"
#include "format/regions/corrections.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth {
namespace {

constexpr double kSettingsBits = 8 * kRefinementBytes;
constexpr int kWavering = 8;  // a QP that differs by no more than this is no reason for new settings

double inner_product(const Field& a, const Field& b) {
    std::vector<float> columns(a.width());
    for (int y = 0; y < a.height(); ++y) {
        const float* p = a.row(y);
        const float* q = b.row(y);
        for (std::size_t x = 0; x < columns.size(); ++x) columns[x] += p[x] * q[x];
    }
    return std::accumulate(columns.begin(), columns.end(), 0.0);
}

void clear_holes(const Plane<std::uint8_t>& holes, Field& field) {
    for (int y = 0; y < holes.height(); ++y) {
        for (int x = 0; x < holes.width(); ++x) field(x, y) = holes(x, y) != 0 ? 0 : field(x, y);
    }
}

// The squared error that gains add, as a function of them.
struct ErrorChange {
    void add(std::span<const Field> offers, const Field& residual) {
        for (std::size_t i = 0; i < offers.size(); ++i) {
            agreements[i] += inner_product(offers[i], residual);
            for (std::size_t j = 0; j <= i; ++j) products[i][j] += inner_product(offers[i], offers[j]);
        }
    }

    double operator()(const GainChoices& choices) const {
        const RefinementFilter::Gains gains = RefinementFilter::gains_of(choices);
        double error = 0;
        for (int i = 0; i < kMostOffers; ++i) {
            error += gains[i] * (gains[i] * products[i][i] - 2 * agreements[i]);
            for (int j = 0; j < i; ++j) error += 2 * products[i][j] * gains[i] * gains[j];
        }
        return error;
    }

    // An offer that a level lacks has no effect, and so keeps its first gain, which is 0.
    [[nodiscard]] GainChoices best() const {
        GainChoices best{};
        for (int i = 0; i < kGainChoices * kGainChoices * kGainChoices; ++i) {
            const GainChoices choices{i % kGainChoices, i / kGainChoices % kGainChoices,
                                      i / (kGainChoices * kGainChoices)};
            if ((*this)(choices) < (*this)(best)) best = choices;
        }
        return best;
    }

    std::array<double, kMostOffers> agreements{};
    std::array<std::array<double, kMostOffers>, kMostOffers> products{};
};

// A bit spent on a picture that others are predicted from serves them all, while a refinement serves only its own. So
// in a calm scene a bit is worth far more than lambda: about what a share of the stream's bits takes from its error.
double price_of_bit(const RefinementJob& job, double error) {
    constexpr double kErrorForBits = 1.4;  // one percent more bits removes so many percent of the error
    return std::max(lambda_of(job.qp), job.usual_bits > 0 ? kErrorForBits * error / job.usual_bits : 0);
}

Refinement first_guess(const RefinementJob& job) {
    Refinement refinement = job.last.value_or(Refinement{});
    if (!job.last || std::abs(job.qp - refinement.qp) > kWavering) refinement.qp = job.qp;
    refinement.hard_edges = has_hard_edges(job.source, step_of(job.qp));
    return refinement;
}

}  // namespace

RefinementSearch::RefinementSearch(const PictureFormat& format, ThreadPool& pool, const RefinementNetworks& networks)
    : format_(format) {
    views_.reserve(format.views);
    for (int view = 0; view < format.views; ++view) views_.emplace_back(pool, networks);
}

void RefinementSearch::start(const RefinementJob& job, const Refinement& refinement) {
    for (int index = 0; index < format_.views; ++index) {
        ViewState& view = views_[index];
        const DepthView decoded = job.decoded.rows(index * format_.height, format_.height);
        view.has_holes = format_.invalid >= 0 && find_holes(decoded, format_.invalid, view.holes) > 0;
        field_of_samples(format_, decoded, view.filter.depth());
        view.filter.start(refinement, job.colour[index]);
        field_of_samples(format_, job.source.rows(index * format_.height, format_.height), view.source);
        mix(view.source, 1, view.filter.depth(), -1, view.residual);
        // The coarse levels could only blur a hard edge.
        if (refinement.hard_edges) discount_hard_edges(view.source, step_of(job.qp), view.residual);
    }
}

void RefinementSearch::take_offers(int level, ViewState& view) {
    view.filter.descend();
    if (level == 0) mix(view.source, 1, view.filter.current(), -1, view.residual);
    Field* full = view.offers.data();
    for (const Field& offer : view.filter.offer()) {
        if (level == 0) *full = offer;
        for (int finer = level - 1; finer >= 0; --finer) {
            Field& out = finer == 0 ? *full : enlarged_[finer];
            out.resize(((format_.width - 1) >> finer) + 1, ((format_.height - 1) >> finer) + 1);
            enlarge(finer == level - 1 ? offer : enlarged_[finer + 1], 1, out);
        }
        if (view.has_holes) clear_holes(view.holes, *full);
        ++full;
    }
}

// By least squares over all views. `choices` comes with those of the last settings.
void RefinementSearch::choose_gains(int level, GainChoices& choices) {
    ErrorChange error;
    for (ViewState& view : views_) {
        take_offers(level, view);
        error.add(std::span(view.offers).first(kOffersOfLevel[level]), view.residual);
    }
    if (const GainChoices best = error.best(); error(best) + change_price_ < error(choices)) {
        choices = best;
        change_price_ = 0;
    }
    if (level == 0) return;
    const RefinementFilter::Gains gains = RefinementFilter::gains_of(choices);
    for (ViewState& view : views_) {
        view.filter.accept(gains);
        for (int i = 0; i < kOffersOfLevel[level] && level > 1; ++i)
            mix(view.residual, 1, view.offers[i], -gains[i], view.residual);
    }
}

// Gives the squared error.
double RefinementSearch::finish(const RefinementJob& job, const GainChoices& choices, DepthPlane& out) {
    out.resize(job.source.width, job.source.height);
    for (int index = 0; index < format_.views; ++index) {
        samples_of_field(format_, views_[index].filter.finish(RefinementFilter::gains_of(choices)),
                         views_[index].holes.view(), out.view().rows(index * format_.height, format_.height));
    }
    return distortion_of(job.source, out.view(), nullptr, 0);
}

RefinementChoice RefinementSearch::search_from(const RefinementJob& job, Refinement refinement, DepthPlane& out) {
    const double error = distortion_of(job.source, job.decoded, nullptr, 0);
    const double lambda = price_of_bit(job, error);
    // New settings serve later pictures too, so this one does not bear their whole price.
    change_price_ = refinement == job.last ? 0.5 * kSettingsBits * lambda : 0;
    start(job, refinement);
    for (int level = kRefinementLevels - 1; level >= 0; --level) choose_gains(level, refinement.gains[level]);
    const double removed = error - finish(job, refinement.gains[0], out);
    return {refinement, removed / lambda - (refinement == job.last ? 0 : kSettingsBits)};
}

RefinementChoice RefinementSearch::search(const RefinementJob& job, DepthPlane& out) {
    Refinement guess = first_guess(job);
    RefinementChoice best = search_from(job, guess, out);
    if (!job.thorough || job.last) return best;
    DepthPlane picture;
    for (const int offset : {-kWavering, -kWavering / 2, kWavering / 2, kWavering}) {
        guess.qp = std::clamp(job.qp + offset, 0, kMaxQp);
        const RefinementChoice choice = search_from(job, guess, picture);
        if (choice.saving <= best.saving) continue;
        best = choice;
        std::swap(out, picture);
    }
    return best;
}

}  // namespace segdepth
