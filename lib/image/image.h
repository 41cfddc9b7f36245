// SPDX-License-Identifier: LGPL-2.1-or-later
// Rows of a caller's image, whatever its layout.
#pragma once

#include <cstdint>

#include "segdepth/types.h"

namespace segdepth {

// Throws Fault::invalid_argument unless the description is one that the functions below can follow.
void check_image(const SegdepthImage& image);

int component_count(const SegdepthImage& image);
int component_width(const SegdepthImage& image, int component);
int component_height(const SegdepthImage& image, int component);

// Each moves component_width() samples. Integer rows suit integer images, and float rows float images.
void read_row(const SegdepthImage& image, int component, int y, std::uint16_t* row);
void read_row(const SegdepthImage& image, int component, int y, float* row);
void write_row(const SegdepthImage& image, int component, int y, const std::uint16_t* row);
void write_row(const SegdepthImage& image, int component, int y, const float* row);

}  // namespace segdepth
