// SPDX-License-Identifier: LGPL-2.1-or-later
// The channels with which atoms mend a picture (format 13.6). Most are made from the picture itself, so one atom can
// move a whole stretch of edge by a fraction of a pixel, soften it, or change its height.
#pragma once

#include <span>
#include <vector>

#include "format/atoms/dictionary.h"

namespace segdepth {

class DetailChannels {
public:
    // `opinions` are other estimates of the same picture, which an atom may lean towards.
    void start(const Field& picture, AtomUse use, std::span<const Field* const> opinions, double step);

    [[nodiscard]] const Dictionary& dictionary() const { return dictionary_; }
    [[nodiscard]] std::span<const Field* const> channels() const { return channels_; }
    void add(std::span<const Atom> atoms, Field& picture) const;

private:
    Dictionary dictionary_;
    std::vector<const Field*> channels_;
    CellSums sums_;
    Field ones_;
    Field slope_;
    Field softening_;
    Field contrast_;
    Field depth_;  // with which an atom follows an estimator that changes its scale
    Field scratch_;
};

}  // namespace segdepth
