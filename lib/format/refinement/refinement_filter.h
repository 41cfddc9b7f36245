// SPDX-License-Identifier: LGPL-2.1-or-later
// Improves a decoded picture with its colour (format 9.3). At each size of a pyramid a small network sees how a pixel
// differs from the neighbours that look like it, and from those that do not. Coarse levels fit relief to the things
// that the colour shows, and fine ones move edges.
#pragma once

#include <span>

#include "base/field.h"
#include "base/plane.h"
#include "base/thread_pool.h"
#include "format/refinement/refinement.h"
#include "format/refinement/refinement_kernels.h"
#include "model/colour_picture.h"

namespace segdepth {

// For soft edges and then for hard ones, by level.
using RefinementNetworks = std::array<std::array<RefinementWeights, kRefinementLevels>, 2>;
inline constexpr float kRefinementWeightUnit = 1024;  // the table holds weights times this
const RefinementNetworks& trained_refinement();

// A decoder calls apply(). An encoder takes its steps one by one, and chooses each gain in between.
class RefinementFilter {
public:
    explicit RefinementFilter(ThreadPool& pool, const RefinementNetworks& networks = trained_refinement())
        : pool_(pool), networks_(networks) {}

    // Where the caller puts the picture, with its holes filled, before either way.
    Field& depth() { return levels_[0].depth; }
    const Field& apply(const Refinement& refinement, const ColourPicture& colour);

    // Does not read the gains.
    void start(const Refinement& refinement, const ColourPicture& colour);
    // Goes to the next finer level, the first time to the coarsest.
    void descend();
    // The changes that this level offers, at its size.
    std::span<const Field> offer();
    using Gains = std::array<float, kMostOffers>;
    static Gains gains_of(const GainChoices& choices);
    void accept(const Gains& gains);
    // In place of accept() at level 0. It may be called again with other gains.
    const Field& finish(const Gains& gains);

    // For training: this level's picture so far, and the inputs for the group that starts at x. False where the network
    // is not asked.
    [[nodiscard]] const Field& current() const { return levels_[level_].current; }
    bool gather(int x, int y, RefinementInputs& inputs) const;

private:
    struct Level {
        Field depth;
        std::array<Field, 3> colour;
        Field total;    // of the changes so far
        Field current;  // the depth with those of the coarser levels
        std::array<Field, kMostOffers> offers;
    };

    [[nodiscard]] bool bends(int x, int y) const;
    void ask_network();
    void find_shade();

    ThreadPool& pool_;
    const RefinementNetworks& networks_;
    const RefinementKernels& kernels_ = refinement_kernels();
    std::array<Level, kRefinementLevels> levels_;
    int level_ = 0;
    float step_ = 1;
    bool hard_edges_ = false;
    TapOffsets taps_{};
    Field finished_;
};

}  // namespace segdepth
