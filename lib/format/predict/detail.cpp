// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/detail.h"

#include "base/field_math.h"
#include "format/atoms/atom_kernels.h"

namespace segdepth {

void DetailChannels::start(const Field& picture, AtomUse use, std::span<const Field* const> opinions, double step) {
    constexpr double kAtomStep = 0.92;  // of the regions' step
    if (ones_.width() != picture.width() || ones_.height() != picture.height())
        ones_.assign(picture.width(), picture.height(), 1);
    blur(picture, 1, softening_);
    gradient_magnitude(softening_, slope_);
    blur(softening_, 2, scratch_);
    blur(scratch_, 4, contrast_);
    mix(softening_, 1, picture, -1, softening_);
    mix(picture, 1, contrast_, -1, contrast_);
    channels_ = {&ones_, &slope_, &softening_, &contrast_};
    if (use == AtomUse::predicted) {
        // About the mean, so that a change of scale does not need a change of offset to undo it.
        sums_.assign(picture, ones_);
        const float mean = sums_.at(sums_.top_level())(0, 0) / static_cast<float>(picture.width() * picture.height());
        mix(picture, 1, ones_, -mean, depth_);
        channels_.push_back(&depth_);
    }
    channels_.insert(channels_.end(), opinions.begin(), opinions.end());
    dictionary_.assign(use, channels_, {&slope_, &contrast_}, kAtomStep * step);
}

void DetailChannels::add(std::span<const Atom> atoms, Field& picture) const {
    for (const Atom& atom : atoms) {
        atom_kernels().add_window(window_of(atom, picture.width(), picture.height()), dictionary_.weight_of(atom),
                                  *channels_[atom.channel], picture);
    }
}

}  // namespace segdepth
