// SPDX-License-Identifier: LGPL-2.1-or-later
// Quick looks at a slice that spare the encoder from modelling it: is it, or part of it, unchanged? Is it noise?
#pragma once

#include "format/samples/raster/rank_picture.h"

namespace segdepth::samples {

// Whether `other` has the holes of `source`, and its other samples within the bound.
bool is_within(DepthView source, DepthView other, int invalid, int bound);

double squared_error(DepthView source, DepthView other);

// 1 for each block of kStillBlock samples square in which `other` could stand for `source`.
Plane<std::uint8_t> blocks_within(DepthView source, DepthView other, int invalid, int bound);

// The blocks in which the previous picture could stand for `source`; empty if too few do to pay for the map.
Plane<std::uint8_t> find_still_blocks(DepthView source, DepthView previous, int invalid, int bound);

// The bits that a sample needs once the lowest is subtracted.
struct Packing {
    int lowest = 0;
    int bits = 1;
};
Packing tightest_packing(DepthView source);

enum class Texture {
    flat,  // nearly every sample equals its neighbours
    sloping,
    grainy,  // a plane through three neighbours often misses by more than one rank
};
Texture probe_texture(DepthView source, const std::vector<Sample>& rank_of, int invalid);

// Whether two in three samples lie where the table's entries are clearly more than `width` apart. A bound then allows
// little that interpolation could use.
bool is_mostly_sparse(DepthView source, const ValueTable& table, const std::vector<Sample>& rank_of, int invalid,
                      int width);

// Whether no neighbour in space or time says anything about a sample, so that packing is as good as any model.
bool is_noise(DepthView source, DepthView previous);

}  // namespace segdepth::samples
