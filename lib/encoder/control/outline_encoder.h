// SPDX-License-Identifier: LGPL-2.1-or-later
// Codes the base slice under a guided slice: an outline of its regions, each of one depth.
#pragma once

#include "encoder/regions/search_target.h"
#include "format/slice/region_slice_coder.h"

namespace segdepth {

// The slice of the base layer. `out` is also what the guided slice's references show as the base picture.
struct OutlineJob {
    SliceReferences references;
    int qp;
    View<Sample> out;

    // A view that can be warped from the one before needs no outline of its own.
    [[nodiscard]] bool has_contours() const { return references.warped.empty(); }
};

class OutlineEncoder {
public:
    // `whole` is the guided slice's partition. The payload is valid until the next call.
    SlicePayload encode(const PictureFormat& format, const OutlineJob& job, const SearchTarget& target,
                        const Partition& whole);

private:
    RegionSliceCoder coder_;
    Bytes body_;
};

}  // namespace segdepth
