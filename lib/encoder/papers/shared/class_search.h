// SPDX-License-Identifier: LGPL-2.1-or-later
// Sorts values into classes with the algorithm of Linde, Buzo and Gray, which on single numbers is K-means.
#pragma once

#include <vector>

#include "base/plane.h"

namespace segdepth::methods {

struct Classes {
    std::vector<int> levels;  // each class's mean, rising
    Plane<std::uint8_t> map;
};

// At most `count` classes, none empty. They start as equal parts of the values' range.
Classes classify(const Plane<int>& values, int count);

}  // namespace segdepth::methods
