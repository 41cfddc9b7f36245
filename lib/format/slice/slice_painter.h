// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns a slice's surfaces and relief into samples (format 5.6).
#pragma once

#include "format/slice/region_slice.h"

namespace segdepth {

// Before any softening. The two agree bit for bit.
void paint_slice(const RegionSlice& slice, const RegionContext& context, View<Sample> out);
void paint_slice_plain(const RegionSlice& slice, const RegionContext& context, View<Sample> out);

}  // namespace segdepth
