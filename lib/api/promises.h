// SPDX-License-Identifier: LGPL-2.1-or-later
// Compares a decoded picture with its source, by what its header promises. It is written from the header alone, apart
// from the encoder's code that keeps those promises, so that the two do not share a fault.
#pragma once

#include "format/packet/stream_header.h"

namespace segdepth {

// Both throw Fault::mismatch for the first pixel that changes a hole or is beyond the guarantee.
void check_promises(const StreamHeader& header, DepthView source, DepthView decoded);
void check_promises(const StreamHeader& header, WordView source, WordView decoded);

}  // namespace segdepth
