// SPDX-License-Identifier: LGPL-2.1-or-later
// The values of a picture and of the one before, as encoder and decoder both keep them (format 12).
#pragma once

#include <utility>

#include "format/values/patch_layer.h"

namespace segdepth {

class ValueStore {
public:
    // Each turns the next picture's decoded samples into its values. The writer gives the patches that lead to
    // `target`.
    Bytes write(const ValueMapping& mapping, DepthView samples, bool key, WordView target, ThreadPool& pool) {
        const PatchContext context = start(mapping, samples, key);
        return write_patches(context, target, current_.view(), pool);
    }
    void read(const ValueMapping& mapping, DepthView samples, bool key, ByteSpan patches, ThreadPool& pool) {
        const PatchContext context = start(mapping, samples, key);
        read_patches(patches, context, current_.view(), pool);
    }

    [[nodiscard]] WordView values() const { return current_.view(); }

private:
    PatchContext start(const ValueMapping& mapping, DepthView samples, bool key) {
        std::swap(current_, previous_);
        mapping.apply(samples, current_);
        return {mapping, samples, key ? WordView() : std::as_const(previous_).view()};
    }

    WordPlane current_;
    WordPlane previous_;
};

}  // namespace segdepth
