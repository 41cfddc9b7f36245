// SPDX-License-Identifier: LGPL-2.1-or-later
// How a layer divides into slices, and a slice into its parts (format 3.1 and 3.2).
#pragma once

#include <vector>

#include "base/bytes.h"
#include "model/picture.h"

namespace segdepth {

enum class SliceKind { regions, samples, repeat };

struct SlicePayload {
    SliceKind kind = SliceKind::repeat;
    int qp = -1;    // for samples it only informs
    ByteSpan mask;  // regions, in a stream that has holes
    ByteSpan body;
};

// In each view. A slice has models and a value table of its own, whose cost must stay in proportion to the picture.
int max_slices(const PictureFormat& format);

void write_slice(const PictureFormat& format, const SlicePayload& slice, bool last, Bytes& base);
// Those of the first view come first. Every view has as many.
void read_slices(const PictureFormat& format, ByteSpan base, std::vector<SlicePayload>& slices);

// That of the first slice if it holds regions, or -1.
int first_qp(ByteSpan layer);

// Where a slice lies in its view.
struct Band {
    int top;
    int height;
};

inline Band band_of(int height, int slices, int index) {
    const int top = height * index / slices;
    return {top, height * (index + 1) / slices - top};
}

}  // namespace segdepth
