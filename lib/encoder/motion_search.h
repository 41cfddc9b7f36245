// Finds the motion field that predicts a slice at least cost.
#pragma once

#include "encoder/search_target.h"
#include "predict/motion.h"

namespace segdepth {

// `top` is the slice's first row in `previous`. A field of the right size gives the search its first guesses.
void search_motion(const SearchTarget& target, DepthView previous, int top, MotionField& field);

}  // namespace segdepth
