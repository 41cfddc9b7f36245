// SPDX-License-Identifier: LGPL-2.1-or-later
// Patches give single pixels a value other than that of their sample (format 12.3): a further kind of hole, a value
// that no sample stands for, or a correction into the tolerance.
#pragma once

#include "base/thread_pool.h"
#include "format/values/value_mapping.h"

namespace segdepth {

// What both sides know before the patches. The views have the picture's size.
struct PatchContext {
    const ValueMapping& mapping;
    DepthView samples;
    WordView previous;  // the last picture's values; empty in a key picture
};

// Both take the values of the samples in `values`, and leave the patched ones there.
// The writer makes them `target`, and gives no bytes if they are that already.
Bytes write_patches(const PatchContext& context, WordView target, View<Word> values, ThreadPool& pool);
void read_patches(ByteSpan bytes, const PatchContext& context, View<Word> values, ThreadPool& pool);

}  // namespace segdepth
