// SPDX-License-Identifier: LGPL-2.1-or-later
// The training clips, and what the region coder alone makes of them.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "base/plane.h"
#include "model/colour_picture.h"

namespace segdepth::training {

using Clip = std::vector<DepthPlane>;

// Every .pgm file of the folder, in the order of their names. Each holds the 8-bit pictures of one clip.
std::vector<Clip> read_clips(const std::filesystem::path& folder);

// Spreads the QPs that people use, and the two presets that enhance, over the numbers 0, 1, 2...
int qp_for(int number);
DepthPlane code_as_regions(DepthView source, int number);

// A picture as a decoder has it before the colour refines it.
struct CodedExample {
    DepthPlane source;
    DepthPlane coded;
    ColourPicture colour;
    int qp;
};

// Codes the clips of the folder, and gives every second picture. A .yuv file beside each holds its colour, as 8-bit
// 4:4:4.
std::vector<CodedExample> code_examples(const std::filesystem::path& folder);

void write_table(const std::filesystem::path& path, const char* comment, std::span<const int> values);

}  // namespace segdepth::training
