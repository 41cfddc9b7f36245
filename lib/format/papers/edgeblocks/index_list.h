// SPDX-License-Identifier: LGPL-2.1-or-later
// The list of segment indices as a bare Deflate stream. An empty list has no bytes.
#pragma once

#include <cstddef>

#include "base/bytes.h"

namespace segdepth::methods {

Bytes deflate_indices(ByteSpan indices);
// A list longer than `most` is damaged.
Bytes inflate_indices(ByteSpan deflated, std::size_t most);

}  // namespace segdepth::methods
