// SPDX-License-Identifier: LGPL-2.1-or-later
// The f64 field (format 1.1).
#pragma once

#include <bit>

#include "base/bytes.h"

namespace segdepth {

inline void put_real(Bytes& out, double value) { put_little_endian(out, std::bit_cast<std::uint64_t>(value), 8); }

inline double read_real(ByteReader& in) { return std::bit_cast<double>(in.little_endian(8)); }

}  // namespace segdepth
