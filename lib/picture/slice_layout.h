// How a base layer divides into slices, and a slice into its parts (format 3.1 and 3.2).
#pragma once

#include <vector>

#include "common/bytes.h"
#include "picture/picture.h"

namespace segdepth {

enum class SliceKind { regions, samples, repeat };

struct SlicePayload {
    SliceKind kind = SliceKind::repeat;
    int qp = -1;    // for samples it only informs
    ByteSpan mask;  // regions, in a stream that has holes
    ByteSpan body;
};

void write_slice(const PictureFormat& format, const SlicePayload& slice, bool last, Bytes& base);
// Those of the first view come first. Every view has as many.
void read_slices(const PictureFormat& format, ByteSpan base, std::vector<SlicePayload>& slices);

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
