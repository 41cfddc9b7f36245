// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the value map that reaches most of a picture's values with 16-bit samples. Patches hold the rest, at a price.
#pragma once

#include <memory>
#include <string>

#include "encoder/values/value_quantiser.h"

namespace segdepth {

// For integers that are to be kept within a tolerance; `slack` is the most that the picture coder can make use of.
ValueMap integer_curve(const ValueFormat& format, const ValueTolerance& tolerance, int slack);

// A change of map needs a key picture. So `current`, which may be null, is returned for as long as it serves nearly as
// well as any; `key` says that the picture is a key picture in any case.
std::shared_ptr<const ValueQuantiser> choose_float_map(const ValueFormat& format, const Guarantee& guarantee, int slack,
                                                       WordView values, bool key,
                                                       const std::shared_ptr<const ValueQuantiser>& current);

// An origin at which a grid holds both values: 0 if that will do, else the one that leaves most room on both sides.
std::optional<int> find_origin(double least, double most, double step);

// "this picture's values run from A to B, so `depth_step` S would work". A far background does not count.
std::string advise_step(WordView floats);

}  // namespace segdepth
