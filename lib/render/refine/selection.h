// SPDX-License-Identifier: LGPL-2.1-or-later
// Refinement that only ever picks among existing depths, so that no pixel ends up floating between two surfaces.
#pragma once

#include <cstdint>

#include "base/plane.h"
#include "base/thread_pool.h"
#include "model/colour_picture.h"
#include "render/hole_rays.h"

namespace segdepth {

struct SelectionSettings {
    int radius = 4;  // this and sigma_space count depth samples, not colour pixels
    double sigma_space = 3;
    double sigma_colour = 14;
};

// A step between neighbouring samples is an edge if it exceeds both of these.
struct EdgeThreshold {
    float absolute = 0;
    float relative = 0;  // a share of the larger sample
};

// Sets the samples within `radius` of an edge to 1, and the others to 0.
void mark_near_edges(View<const float> depth, EdgeThreshold threshold, int radius, Plane<std::uint8_t>& marks);

// Gives each pixel of `colour` the sample under it or, where that is marked, the median of the samples around it,
// weighted by distance and by likeness of colour. `coarse` is the colour at the depth's size. Holes stay.
void select_depth(View<const float> depth, View<const std::uint8_t> marks, const ColourPicture& coarse,
                  const ColourPicture& colour, const SelectionSettings& settings, View<float> out, ThreadPool& pool);

// Gives each hole a depth from its rim: of like colour, and rather far than near, as holes are mostly shadows.
void fill_depth(View<float> depth, const ColourPicture& colour, bool larger_is_farther, HoleRays& rays,
                ThreadPool& pool);

}  // namespace segdepth
