// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder of the method "quadtree".
#pragma once

#include <optional>

#include "encoder/papers/shared/parameters.h"
#include "format/papers/quadtree/quadtree.h"

namespace segdepth::methods {

class QuadtreeEncoder {
public:
    explicit QuadtreeEncoder(Parameters& parameters);

    MethodLayer operator()(const Guidance& guidance, const Original& original) const;

    // A block is split if its samples span more than this: a e^(b rate), unless the user gave it.
    [[nodiscard]] double threshold(int qp) const;

private:
    QuadtreeHeader header_;
    std::optional<double> threshold_;
    std::optional<double> rate_;  // in bits a pixel
    double a_;
    double b_;
};

}  // namespace segdepth::methods
