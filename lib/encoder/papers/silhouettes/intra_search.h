// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses the blocks, modes and levels of an intra picture by rate and distortion.
#pragma once

#include "base/bytes.h"
#include "base/plane.h"

namespace segdepth::methods {

struct CodedIntraPicture {
    Bytes bytes;
    double squared_error = 0;
};

// `source` lies in -max_value .. max_value.
CodedIntraPicture write_intra_picture(const Plane<int>& source, int max_value, int qp);

}  // namespace segdepth::methods
