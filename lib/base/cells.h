// SPDX-License-Identifier: LGPL-2.1-or-later
// What is smooth is worked out on cells of 4 x 4 pixels, not on pixels.
#pragma once

namespace segdepth {

inline constexpr int kCellLevel = 2;
inline constexpr int kCell = 1 << kCellLevel;  // pixels across

inline int cells_for(int pixels) { return (pixels + kCell - 1) / kCell; }

}  // namespace segdepth
