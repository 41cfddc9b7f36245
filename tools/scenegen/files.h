// SPDX-License-Identifier: LGPL-2.1-or-later
// The files of a clip folder. Each function throws when it cannot write.
#pragma once

#include "rig.h"

namespace scenegen {

void write_depth_png(const std::filesystem::path& path, const segdepth::DepthPlane& depth, int bits);
void write_colour_png(const std::filesystem::path& path, const Plane<Vec>& colour);
// BT.601 4:2:0 in limited range. Frame 0 starts the file, and the others are appended.
void write_y4m_frame(const std::filesystem::path& path, const Plane<Vec>& colour, int frame);
// cameras.json and clip.json.
void write_descriptions(const Settings& settings, const std::vector<Camera>& rig);

}  // namespace scenegen
