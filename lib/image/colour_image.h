// SPDX-License-Identifier: LGPL-2.1-or-later
// Decoded colour of any layout and size to the picture that guided tools see (format 1.7).
#pragma once

#include "model/colour_picture.h"
#include "segdepth/types.h"

namespace segdepth {

// Bit-exact, and blind to range and matrix tags, which containers lose. `picture` keeps its allocation.
void import_colour(const SegdepthImage& image, int width, int height, ColourPicture& picture);

}  // namespace segdepth
