// SPDX-License-Identifier: LGPL-2.1-or-later
// Matching pursuit: finds the atoms that remove most of a residual for their bits.
// Shapes are compared on sums over cells, which costs the same at any size. Only a chosen atom touches pixels.
#pragma once

#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "encoder/atoms/atom_prices.h"
#include "format/atoms/atom_kernels.h"

namespace segdepth {

struct AtomEffort {
    float round_ratio;  // by which the least profit of a new atom falls from round to round
    int reseatings;     // sweeps in which every atom may move and change its shape
    int final_rounds;   // at no least profit
};

class AtomPursuit {
public:
    // The dictionary and the channels must outlive the search.
    void start(const Dictionary& dictionary, const AtomModels& models, double lambda, ThreadPool& pool);
    // `residual` is what is left after `atoms`. Both follow the search. All have margins of zeros.
    void set_problem(std::span<const Field* const> channels, Field& residual, std::vector<Atom>& atoms);

    void run(const AtomEffort& effort);
    void requantise();
    void reseat();

private:
    struct Offer {
        Atom atom;
        float profit;
    };

    [[nodiscard]] InnerProducts estimate(const Atom& atom) const;
    Offer quantise(Atom atom, InnerProducts projection, float unit);
    Offer appraise(const Atom& atom);
    Offer climb(Offer best);
    void improve(Offer& best, Atom atom);
    void try_directions(Offer& best);
    void try_places(Offer& best);
    void try_shapes(Offer& best);
    void try_levels(Offer& best);
    void find_seeds(int channel, int level, float least_gain, std::vector<Offer>& seeds);
    // Those whose profit, in squared error, is at least `least`.
    void add_atoms(float least);
    bool take(const Atom& atom, float least);
    // On pixels.
    InnerProducts project(const AtomWindow& window, int channel);
    void subtract(const Atom& atom, float weight);

    ThreadPool* pool_ = nullptr;
    const Dictionary* dictionary_ = nullptr;
    std::vector<const Field*> channels_;
    Field* residual_ = nullptr;
    std::vector<Atom>* atoms_ = nullptr;
    float lambda_ = 1;
    std::int64_t cover_ = 0;
    AtomPrices prices_;
    std::array<CellSums, kMaxChannels> products_;
    std::array<CellSums, kMaxChannels> energies_;
    std::array<std::array<Field, kMaxLevels>, kMaxChannels> gains_;
    std::vector<InnerProducts> parts_;
};

}  // namespace segdepth
