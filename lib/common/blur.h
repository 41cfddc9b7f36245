// Smooths a plane of floats.
#pragma once

#include "common/plane.h"

namespace segdepth {

// Weights 1 2 1 at the given distance, across and then down, with the edges repeated (format 9.2).
void blur(Plane<float>& plane, int distance, Plane<float>& scratch);

}  // namespace segdepth
