// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/detail.h"

#include "base/field_math.h"
#include "format/atoms/atom_kernels.h"

namespace segdepth {
namespace {

// A window is smooth, so a large one is drawn only at the corners of the cells of this level: at least seven across.
int drawing_level(const Atom& atom) { return atom.level <= kCellLevel ? 0 : std::max(atom.level - 3, kCellLevel); }

}  // namespace

// About the mean, so that a change of scale does not need a change of offset to undo it.
void DetailChannels::measure_depth(const Field& cells) {
    CellSums& sums = energies(Channel::depth);
    copy(cells.view(), sums.finest().view());
    sums.sum_up();
    const float mean = sums.at(sums.top_level())(0, 0) / static_cast<float>(cells.width() * cells.height());
    const int width = cells.width();
    for (int y = 0; y < cells.height(); ++y) {
        float* row = sums.finest().row(y);
        for (int x = 0; x < width; ++x) row[x] = kCell * kCell * ((row[x] - mean) * (row[x] - mean));
    }
    sources_.mean = mean;
}

void DetailChannels::start(const Draft& picture, AtomUse use, const Field* echo, double step, const StillTiles& still,
                           ThreadPool& pool) {
    // In the regions' steps.
    constexpr double kAtomStep = 0.92;
    constexpr double kLeastBend = 0.008;
    const int width = picture.width();
    const int height = picture.height();
    channels_ = {Channel::offset, Channel::slope, Channel::softening, Channel::contrast};
    if (use == AtomUse::predicted) channels_.push_back(Channel::depth);
    if (echo != nullptr) channels_.push_back(Channel::echo);
    std::vector<const CellSums*> scales;
    for (const Channel channel : channels_) {
        energies(channel).resize(width, height, kCellLevel);
        scales.push_back(&energies(channel));
    }
    if (width != dictionary_.width() || height != dictionary_.height()) {
        energies(Channel::offset).finest().assign(cells_for(width), cells_for(height), kCell * kCell);
        energies(Channel::offset).sum_up();
    }

    corners_of(picture.cells, surround_);
    measure_bends(picture, scratch_, bends_);
    sources_ = {&picture.pixels, &surround_, echo, &bends_, static_cast<float>(kLeastBend * step), 0};
    if (use == AtomUse::predicted) measure_depth(picture.cells);
    for_each_strip(pool, width, height, [&](Strip strip) {
        const auto row = [&](Channel channel) { return energies(channel).finest().row(strip.row); };
        const ChannelEnergies rows{row(Channel::slope), row(Channel::softening), row(Channel::contrast),
                                   echo != nullptr ? row(Channel::echo) : nullptr};
        for_each_run(still, strip, [&](Strip run, bool kept) {
            if (!kept) detail_kernels().measure(sources_, run, rows);
            // A kernel may overrun its last cell.
            const int first = kept ? run.left / kCell : cells_for(run.right);
            for (float* energy : {rows.slope, rows.softening, rows.contrast, rows.echo}) {
                if (energy != nullptr) std::fill(energy + first, energy + cells_for(run.right) + kCell, 0.0F);
            }
        });
    });
    pool.run(static_cast<int>(channels_.size()) - 1, [&](int index) { energies(channels_[index + 1]).sum_up(); });
    dictionary_.assign(use, width, height, scales, {&energies(Channel::slope), &energies(Channel::contrast)},
                       kAtomStep * step);
}

void DetailChannels::draw(int channel, ThreadPool& pool, Field& out) const {
    out.resize_like(*sources_.pixels);
    for_each_strip(pool, out.width(), out.height(), [&](Strip strip) {
        detail_kernels().channel(sources_, channels_[channel], strip, out.view().rows(strip.top(), kCell));
        for (int y = strip.top(); y < strip.top() + kCell; ++y) {
            out.clear_ends(y);
            if (y >= out.height()) std::fill_n(out.row(y), out.width(), 0.0F);
        }
    });
}

bool DetailChannels::sum_large_atoms(std::span<const Atom> atoms, Channel channel) {
    std::array<Field, kMaxLevels>& gains = gains_[static_cast<int>(channel)];
    const auto drawn_at = [&](const Atom& atom) {
        return channels_[atom.channel] == channel ? drawing_level(atom) : 0;
    };
    int coarsest = 0;
    for (const Atom& atom : atoms) coarsest = std::max(coarsest, drawn_at(atom));
    const int start = std::max(coarsest, kCellLevel);
    for (int level = start; level >= kCellLevel; --level) {
        const Box cells = dictionary_.cells(level);
        Field& gain = gains[level];
        if (level == start) {
            gain.assign(cells.width() + 1, cells.height() + 1, 0);
        } else {
            gain.resize(cells.width() + 1, cells.height() + 1);
            subdivide(gains[level + 1], gain);
        }
        for (const Atom& atom : atoms) {
            if (drawn_at(atom) != level) continue;
            atom_kernels().add_window(window_at_corners(atom, dictionary_.width(), dictionary_.height(), level),
                                      dictionary_.weight_of(atom), {}, gain.view());
        }
    }
    return coarsest > 0;
}

void DetailChannels::set_atoms(std::span<const Atom> atoms, ThreadPool& pool) {
    std::array<bool, kKinds> used{};
    const int kinds = sources_.echo != nullptr ? kKinds : kKinds - 1;
    pool.run(kinds, [&](int kind) { used[kind] = sum_large_atoms(atoms, static_cast<Channel>(kind)); });
    const auto has = [&](Channel channel) { return used[static_cast<int>(channel)]; };

    // Contrast and depth are both the pixel less something smooth, so they share their terms with the offset.
    Field& offset = gain(Channel::offset);
    Field& pixel = gain(Channel::contrast);
    const float mean = sources_.mean;
    const int width = offset.width();
    for (int y = 0; y < offset.height(); ++y) {
        float* offsets = offset.row(y);
        float* factors = pixel.row(y);
        const float* depths = gain(Channel::depth).row(y);
        const float* surround = surround_.row(y);
        for (int x = 0; x < width; ++x) {
            offsets[x] -= factors[x] * surround[x] + depths[x] * mean;
            factors[x] += depths[x];
        }
    }
    terms_ = {&offset, &pixel, has(Channel::slope) || has(Channel::softening) ? &gain(Channel::slope) : nullptr,
              &gain(Channel::softening), has(Channel::echo) ? &gain(Channel::echo) : nullptr};
    list_small_atoms(atoms);
}

void DetailChannels::list_small_atoms(std::span<const Atom> atoms) {
    small_atoms_.clear();
    reaching_.resize(cells_for(dictionary_.height()));
    for (std::vector<int>& strip : reaching_) strip.clear();
    for (const Atom& atom : atoms) {
        if (drawing_level(atom) > 0) continue;
        const AtomWindow window = window_of(atom, dictionary_.width(), dictionary_.height());
        for (int row = window.extent.top / kCell; row < cells_for(window.extent.bottom); ++row)
            reaching_[row].push_back(static_cast<int>(small_atoms_.size()));
        small_atoms_.push_back({window, dictionary_.weight_of(atom), channels_[atom.channel]});
    }
}

void DetailChannels::add(Strip strip, const StillTiles& still, Field& out) const {
    for_each_run(still, strip, [&](Strip run, bool kept) {
        if (!kept) detail_kernels().apply(sources_, terms_, run, out);
    });
    for (const int index : reaching_[strip.row]) {
        SmallAtom atom = small_atoms_[index];
        // The window is moved to where its part of the channel starts.
        constexpr int kWidest = 128;  // twice the longest radius of level 2, and whole vectors
        alignas(32) std::array<float, std::size_t{kCell} * kWidest> values;
        Box& extent = atom.window.extent;
        const int left = extent.left & ~7;
        const int right = (extent.right + 7) & ~7;  // add_window() reads that far
        const View<float> channel{values.data(), right - left, kCell, kWidest};
        detail_kernels().channel(sources_, atom.channel, {strip.row, left, right}, channel);
        atom.window.x -= static_cast<float>(left);
        atom.window.y -= static_cast<float>(strip.top());
        extent =
            Box{extent.left - left, extent.top - strip.top(), extent.right - left, extent.bottom - strip.top()}.within(
                {0, 0, kWidest, kCell});
        atom_kernels().add_window(atom.window, atom.weight, channel,
                                  {&out(left, strip.top()), channel.width, kCell, out.stride()});
    }
}

}  // namespace segdepth
