// SPDX-License-Identifier: LGPL-2.1-or-later
// What both sides know of a picture's atoms before any is read: where they are likely, and what an amplitude means.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "format/atoms/atom.h"

namespace segdepth {

// Sums over the cells of each level, from a finest up to the one with a single cell. Their margins are zero.
class CellSums {
public:
    // For a field of that size. The caller fills the finest level, and then calls sum_up().
    void resize(int width, int height, int finest);
    [[nodiscard]] Field& finest() { return levels_[finest_]; }
    void sum_up() { sum_up(box_of(finest()), finest_, top_); }

    // Of a * b, from level 1.
    void assign(const Field& a, const Field& b);
    // After a or b has changed in those pixels: first the levels up to kBandLevel, which threads may update side by
    // side for bands of such cells, and then the rest.
    static constexpr int kBandLevel = 5;
    void update_band(const Field& a, const Field& b, Box pixels);
    void update_above_bands(Box pixels);

    [[nodiscard]] int top_level() const { return top_; }
    [[nodiscard]] const Field& at(int level) const { return levels_[level]; }

private:
    // Those cells of level `from` have changed.
    void sum_up(Box cells, int from, int to);

    std::array<Field, kMaxLevels + 1> levels_;
    int finest_ = 0;
    int top_ = 0;
};

inline constexpr int kActivities = 20;

// Each has models of its own.
enum class AtomUse : std::uint8_t { fresh, predicted, flow };
inline constexpr int kAtomUses = 3;

class Dictionary {
public:
    // Measuring every cell of level 1 would take longer than all else, so each counts as a quarter of its parent.
    static constexpr int kFinestEnergies = 2;

    // `scales` has an energy for each channel, which under a window sets that atom's quantiser step.
    // The two `cues` are large where atoms are likely; the first says more. All must outlive the dictionary's use.
    void assign(AtomUse use, int width, int height, std::span<const CellSums* const> scales,
                std::array<const CellSums*, 2> cues, double step);

    [[nodiscard]] AtomUse use() const { return use_; }
    [[nodiscard]] int channels() const { return channels_; }
    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return height_; }
    [[nodiscard]] int top_level() const { return energies_[0]->top_level(); }
    [[nodiscard]] Box cells(int level) const { return cells_of(width_, height_, level); }
    [[nodiscard]] float step() const { return step_; }

    // The channel's energy in a cell against the step's, in octaves.
    [[nodiscard]] int activity(int channel, int level, int x, int y) const;
    [[nodiscard]] int cue(int which, int level, int x, int y) const { return activity(channels_ + which, level, x, y); }
    // The weight of the atom's window is this times amplitude_value().
    [[nodiscard]] float unit_of(const Atom& atom) const;
    [[nodiscard]] float weight_of(const Atom& atom) const { return amplitude_value(atom.amplitude) * unit_of(atom); }

    // No small amplitude is worth its position, so the first one stands well away from zero.
    static constexpr float kAmplitudeOffset = 0.6F;
    static float amplitude_value(int amplitude) {
        if (amplitude == 0) return 0;
        return static_cast<float>(amplitude) + (amplitude > 0 ? kAmplitudeOffset : -kAmplitudeOffset);
    }

private:
    [[nodiscard]] float energy(int channel, int level, int x, int y) const {
        const CellSums& sums = *energies_[channel];
        return level < kFinestEnergies ? 0.25F * sums.at(kFinestEnergies)(x >> 1, y >> 1) : sums.at(level)(x, y);
    }

    std::array<const CellSums*, kMaxChannels + 2> energies_{};  // the scales, and then the cues
    AtomUse use_ = AtomUse::fresh;
    int channels_ = 0;
    int width_ = 0;
    int height_ = 0;
    float step_ = 1;
    float per_energy_ = 1;
};

// What bounds a decoder's time for one list of atoms.
inline constexpr int kMaxAmplitude = 1 << 20;
inline std::int64_t max_atoms(int width, int height) { return 64 + std::int64_t{width} * height / 16; }
inline std::int64_t max_atom_cover(int width, int height) { return 65536 + std::int64_t{256} * width * height; }

}  // namespace segdepth
