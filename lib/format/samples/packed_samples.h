// SPDX-License-Identifier: LGPL-2.1-or-later
// Samples side by side in a fixed number of bits, for noise that no model shortens (format 7.12).
#pragma once

#include "base/bytes.h"
#include "base/plane.h"

namespace segdepth::samples {

// Each sample is stored less `lowest`, in `bits` bits.
void pack_samples(DepthView source, int lowest, int bits, Bytes& out);
void unpack_samples(ByteReader& in, int bit_depth, View<Sample> decoded);

}  // namespace segdepth::samples
