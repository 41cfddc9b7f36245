// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/atoms/atom_pursuit.h"

#include <cmath>

#include "encoder/atoms/seed_kernels.h"

namespace segdepth {
namespace {

// One cell across the long axis of each even angle.
constexpr std::array<std::array<int, 2>, 8> kAcross{
    {{0, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, 0}, {-1, 0}, {-1, -1}, {0, -1}}};

constexpr int kBandRows = 1 << CellSums::kBandLevel;

int bands_of(const AtomWindow& window) {
    return (window.extent.bottom - 1) / kBandRows - window.extent.top / kBandRows + 1;
}

// The box of a long, slanting window is mostly empty. This holds all of a band that is not zero.
Box reach_of(const AtomWindow& part) {
    const EllipseRows rows(part);
    const float first = static_cast<float>(part.extent.top) - part.y;
    const float last = static_cast<float>(part.extent.bottom - 1) - part.y;
    const float half = rows.half_width(std::clamp(0.0F, first, last));
    const auto [left, right] = std::minmax({rows.middle(first), rows.middle(last)});
    return part.extent.within(
        {static_cast<int>(left - half), part.extent.top, static_cast<int>(right + half) + 1, part.extent.bottom});
}

// Calls job(index, part) for each band of rows that the window reaches. The bands do not follow the thread count.
template <class Job>
void for_each_part(ThreadPool& pool, const AtomWindow& window, const Job& job) {
    constexpr std::int64_t kLeastShared = 4096;  // pixels; fewer are done before another thread has joined in
    const auto part_of = [&](int index) {
        AtomWindow part = window;
        const int top = (window.extent.top / kBandRows + index) * kBandRows;
        part.extent = window.extent.within({0, top, window.extent.right, top + kBandRows});
        job(index, part);
    };
    if (window.extent.area() >= kLeastShared) {
        pool.run(bands_of(window), part_of);
    } else {
        for (int index = 0; index < bands_of(window); ++index) part_of(index);
    }
}

}  // namespace

void AtomPursuit::start(const Dictionary& dictionary, const AtomModels& models, double lambda, ThreadPool& pool) {
    pool_ = &pool;
    dictionary_ = &dictionary;
    lambda_ = static_cast<float>(lambda);
    prices_.start(dictionary, models);
}

void AtomPursuit::set_problem(std::span<const Field* const> channels, Field& residual, std::vector<Atom>& atoms) {
    channels_.assign(channels.begin(), channels.end());
    residual_ = &residual;
    atoms_ = &atoms;
    pool_->run(static_cast<int>(channels.size()), [&](int i) {
        products_[i].assign(*channels[i], residual);
        energies_[i].assign(*channels[i], *channels[i]);
    });
    cover_ = max_atom_cover(residual.width(), residual.height());
    for (const Atom& atom : atoms) cover_ -= window_of(atom, residual.width(), residual.height()).extent.area();
    prices_.learn_places(atoms);
}

InnerProducts AtomPursuit::estimate(const Atom& atom) const {
    return atom_kernels().project_taps(taps_of(atom.shape), products_[atom.channel].at(atom.level),
                                       energies_[atom.channel].at(atom.level), atom.x, atom.y);
}

AtomPursuit::Offer AtomPursuit::quantise(Atom atom, InnerProducts projection, float unit) {
    constexpr float kRounding = 0.4F;  // less than a half, since a smaller amplitude costs less
    const float best = std::abs(projection.correlation) / ((projection.energy + kLeastAtomEnergy) * unit);
    const auto magnitude =
        static_cast<int>(std::clamp(best - Dictionary::kAmplitudeOffset + kRounding, 1.0F, kMaxAmplitude / 2.0F));
    atom.amplitude = projection.correlation < 0 ? -magnitude : magnitude;
    const float weight = Dictionary::amplitude_value(atom.amplitude) * unit;
    return {atom, weight * (2 * projection.correlation - weight * projection.energy) - lambda_ * prices_.of(atom)};
}

// As if the amplitude were exact, so that a climb does not chase the luck of rounding.
AtomPursuit::Offer AtomPursuit::appraise(const Atom& atom) {
    const InnerProducts projection = estimate(atom);
    const float energy = projection.energy + kLeastAtomEnergy;
    Offer offer = quantise(atom, projection, dictionary_->step() / std::sqrt(energy));
    if (std::abs(offer.atom.amplitude) > 1)
        offer.profit = projection.correlation * projection.correlation / energy - lambda_ * prices_.of(offer.atom);
    return offer;
}

void AtomPursuit::improve(Offer& best, Atom atom) {
    if (atom.level < 1 || atom.level > dictionary_->top_level() || atom.shape.size < 0 ||
        atom.shape.size >= kAtomSizes || atom.shape.elongation < 0 || atom.shape.elongation >= kElongations)
        return;
    const Box cells = dictionary_->cells(atom.level);
    if (atom.x < 0 || atom.y < 0 || atom.x >= cells.width() || atom.y >= cells.height()) return;
    atom.shape.angle = atom.shape.angle % kAngles & -atom.shape.angle_step();
    const Offer offer = appraise(atom);
    if (offer.profit > best.profit) best = offer;
}

// A seed is round and even. The best atom there may be long, and the seed may be one half of an odd one.
void AtomPursuit::try_directions(Offer& best) {
    const Atom round = best.atom;
    for (int angle = 0; angle < kAngles && round.shape.angle_step() == kAngles; angle += 2) {
        Atom atom = round;
        atom.shape = {std::max(round.shape.size - 1, 0), 1, angle, false};
        improve(best, atom);
    }
    const Atom even = best.atom;
    for (int angle = 0; angle < kAngles && !even.shape.odd; angle += 2) {
        if (even.shape.elongation > 0 && angle != (even.shape.angle & ~1)) continue;
        for (const int side : {-1, 1}) {
            Atom atom = even;
            atom.x += side * kAcross[angle / 2][0];
            atom.y += side * kAcross[angle / 2][1];
            atom.shape = {std::min(even.shape.size + 1, kAtomSizes - 1), even.shape.elongation, angle, true};
            improve(best, atom);
        }
    }
}

void AtomPursuit::try_places(Offer& best) {
    const Atom from = best.atom;
    for (int i = 0; i < 9; ++i) {
        if (i != 4) improve(best, {from.x + i % 3 - 1, from.y + i / 3 - 1, from.level, from.channel, from.shape, 0});
    }
}

void AtomPursuit::try_shapes(Offer& best) {
    const Atom from = best.atom;
    const auto change = [&](int size, int elongation, int angle) {
        Atom atom = from;
        atom.shape.size += size;
        atom.shape.elongation += elongation;
        atom.shape.angle += kAngles + angle;
        improve(best, atom);
    };
    for (const int sign : {-1, 1}) {
        change(sign, 0, 0);
        change(0, sign, 0);
        change(-sign, sign, 0);
        if (from.shape.angle_step() < kAngles) change(0, 0, sign * from.shape.angle_step());
    }
}

// About the same window is to be had on the level above or below, where its place costs less or is more exact.
void AtomPursuit::try_levels(Offer& best) {
    const Atom from = best.atom;
    AtomShape shape = from.shape;
    for (shape.size = std::max(from.shape.size - 1, 0); shape.size <= std::min(from.shape.size, 1); ++shape.size)
        improve(best, {from.x / 2, from.y / 2, from.level + 1, from.channel, shape, 0});
    shape.size = kAtomSizes - 1;
    for (int child = 0; child < 4 && from.shape.size < shape.size; ++child)
        improve(best, {2 * from.x + child % 2, 2 * from.y + child / 2, from.level - 1, from.channel, shape, 0});
}

AtomPursuit::Offer AtomPursuit::climb(Offer best) {
    constexpr int kMostSteps = 8;
    try_directions(best);
    for (int step = 0; step < kMostSteps; ++step) {
        const float before = best.profit;
        try_places(best);
        try_shapes(best);
        try_levels(best);
        const Atom from = best.atom;
        for (int channel = 0; channel < dictionary_->channels(); ++channel) {
            if (channel != from.channel) improve(best, {from.x, from.y, from.level, channel, from.shape, 0});
        }
        if (best.profit == before) break;
    }
    return best;
}

// Where a round window gains more than at the cells around.
void AtomPursuit::find_seeds(int channel, int level, float least_gain, std::vector<Offer>& seeds) {
    Field& gains = gains_[channel][level];
    seed_kernels().measure_gains(products_[channel].at(level), energies_[channel].at(level), gains);
    for (int y = 0; y < gains.height(); ++y) {
        const float* row = gains.row(y);
        const float* above = gains.row(y - 1);
        const float* below = gains.row(y + 1);
        if (!seed_kernels().any_above(row, gains.width(), least_gain)) continue;
        for (int x = 0; x < gains.width(); ++x) {
            const float gain = row[x];
            if (gain > least_gain && gain > std::max({row[x - 1], above[x - 1], above[x], above[x + 1]}) &&
                gain >= std::max({row[x + 1], below[x - 1], below[x], below[x + 1]}))
                seeds.push_back({{x, y, level, channel, {1, 0, 0, false}, 0}, gain});
        }
    }
}

InnerProducts AtomPursuit::project(const AtomWindow& window, int channel) {
    parts_.resize(bands_of(window));
    for_each_part(*pool_, window, [&](int index, const AtomWindow& part) {
        parts_[index] = atom_kernels().project_window(part, *channels_[channel], *residual_);
    });
    InnerProducts sums{};
    for (const InnerProducts& part : parts_) {
        sums.correlation += part.correlation;
        sums.energy += part.energy;
    }
    return sums;
}

void AtomPursuit::subtract(const Atom& atom, float weight) {
    const AtomWindow window = window_of(atom, residual_->width(), residual_->height());
    for_each_part(*pool_, window, [&](int /*index*/, const AtomWindow& part) {
        const Box changed = reach_of(part);
        atom_kernels().add_window(part, -weight, channels_[atom.channel]->view(), residual_->view());
        for (std::size_t i = 0; i < channels_.size() && !changed.empty(); ++i)
            products_[i].update_band(*channels_[i], *residual_, changed);
    });
    for (std::size_t i = 0; i < channels_.size(); ++i) products_[i].update_above_bands(window.extent);
}

// Judges the atom on pixels, and adds it if it still pays.
bool AtomPursuit::take(const Atom& atom, float least) {
    const AtomWindow window = window_of(atom, residual_->width(), residual_->height());
    if (window.extent.area() > cover_ || std::ssize(*atoms_) >= max_atoms(residual_->width(), residual_->height()))
        return false;
    const float unit = dictionary_->unit_of(atom);
    const Offer offer = quantise(atom, project(window, atom.channel), unit);
    if (!(offer.profit > least)) return false;
    subtract(offer.atom, Dictionary::amplitude_value(offer.atom.amplitude) * unit);
    atoms_->push_back(offer.atom);
    cover_ -= window.extent.area();
    return true;
}

void AtomPursuit::add_atoms(float least) {
    constexpr float kLeastLeft = 0.3F;  // of a seed's gain, after the atoms taken since it was found
    constexpr float kTypicalBits = 14;
    constexpr float kShapeGain = 2;  // what a climb may multiply a round window's gain by
    const float least_gain = (least + kTypicalBits * lambda_) / kShapeGain;
    std::array<std::vector<Offer>, kMaxChannels> found;
    pool_->run(dictionary_->channels(), [&](int channel) {
        for (int level = 1; level <= dictionary_->top_level(); ++level)
            find_seeds(channel, level, least_gain, found[channel]);
    });
    std::vector<Offer> seeds;
    for (const std::vector<Offer>& own : found) seeds.insert(seeds.end(), own.begin(), own.end());
    std::ranges::stable_sort(seeds, std::greater{}, &Offer::profit);
    for (const Offer& seed : seeds) {
        const InnerProducts now = estimate(seed.atom);
        const float gain = now.correlation * now.correlation / (now.energy + kLeastAtomEnergy);
        if (gain < std::max(0.8F * least_gain, kLeastLeft * seed.profit)) continue;
        const Offer offer = climb(appraise(seed.atom));
        if (offer.profit > least) take(offer.atom, 0.5F * least);
    }
    prices_.learn_places(*atoms_);
}

// Later atoms change what earlier ones should be, and make some needless.
void AtomPursuit::requantise() {
    for (Atom& atom : *atoms_) {
        const float unit = dictionary_->unit_of(atom);
        const float weight = Dictionary::amplitude_value(atom.amplitude) * unit;
        const auto rejudge = [&](InnerProducts projection) {
            projection.correlation += weight * projection.energy;
            const Offer offer = quantise(atom, projection, unit);
            return offer.profit > 0 ? offer.atom.amplitude : 0;
        };
        if (rejudge(estimate(atom)) == atom.amplitude) continue;
        const AtomWindow window = window_of(atom, residual_->width(), residual_->height());
        const int amplitude = rejudge(project(window, atom.channel));
        if (amplitude == atom.amplitude) continue;
        subtract(atom, Dictionary::amplitude_value(amplitude) * unit - weight);
        atom.amplitude = amplitude;
        if (amplitude == 0) cover_ += window.extent.area();
    }
    std::erase_if(*atoms_, [](const Atom& atom) { return atom.amplitude == 0; });
}

void AtomPursuit::reseat() {
    const std::vector<Atom> seated = std::move(*atoms_);
    atoms_->clear();
    for (const Atom& atom : seated) {
        subtract(atom, -dictionary_->weight_of(atom));
        const AtomWindow window = window_of(atom, residual_->width(), residual_->height());
        cover_ += window.extent.area();
        const Offer moved = climb(appraise(atom));
        const Offer stay = quantise(atom, project(window, atom.channel), dictionary_->unit_of(atom));
        if (!take(moved.atom, std::max(stay.profit, 0.0F)) && stay.profit > 0) {
            subtract(stay.atom, dictionary_->weight_of(stay.atom));
            atoms_->push_back(stay.atom);
            cover_ -= window.extent.area();
        }
    }
    prices_.learn_places(*atoms_);
}

void AtomPursuit::run(const AtomEffort& effort) {
    std::array<float, kMaxChannels> largest{};
    pool_->run(dictionary_->channels(), [&](int channel) {
        for (int level = 2; level <= dictionary_->top_level(); ++level)
            largest[channel] = std::max(
                largest[channel], seed_kernels().measure_gains(products_[channel].at(level),
                                                               energies_[channel].at(level), gains_[channel][level]));
    });
    constexpr float kSmallProfit = 4;  // bits
    float least = std::ranges::max(largest) / effort.round_ratio;
    for (int round = 1; least > kSmallProfit * lambda_; ++round) {
        add_atoms(least);
        least /= effort.round_ratio;
        if (effort.reseatings > 1 && round % 2 == 0) {
            reseat();
        } else {
            requantise();
        }
    }
    for (int round = 0; round < std::max(effort.final_rounds, effort.reseatings); ++round) {
        if (round < effort.final_rounds) add_atoms(0);
        if (round < effort.reseatings) reseat();
        requantise();
    }
}

}  // namespace segdepth
