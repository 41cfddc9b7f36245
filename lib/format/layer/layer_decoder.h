// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes the slices of one layer, view after view (format 3.2).
#pragma once

#include <span>

#include "base/thread_pool.h"
#include "format/slice/picture_store.h"

namespace segdepth {

// What a guided layer is decoded with.
struct Guidance {
    std::span<const ColourPicture> colour;
    DepthView base;
};

// `guidance` is null for a base layer.
void decode_slices(std::span<const SlicePayload> payloads, bool key, const Guidance* guidance, PictureStore& store,
                   ThreadPool& pool);

}  // namespace segdepth
