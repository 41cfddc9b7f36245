// SPDX-License-Identifier: LGPL-2.1-or-later
// What a caller hands over for one camera, and what follows from it when nothing more is said.
#pragma once

#include <optional>

#include "format/packet/stream_header.h"
#include "segdepth/types.h"

namespace segdepth {

struct InputView {
    // `header` may be empty. Throws for unusable or oversized images, and for views that are still stacked.
    InputView(const SegdepthImage& depth_image, const SegdepthImage& colour_image, ByteSpan header_bytes);

    // The camera that came with the stream, or null.
    [[nodiscard]] const Camera* camera() const;

    // What `stated` knows, else the stream, else `calibration`. The kind is always known afterwards.
    [[nodiscard]] DepthMeaning meaning(const Camera* calibration, const DepthMeaning& stated) const;

    // The value that means "no reading", or -1. `stated` may be SEGDEPTH_INVALID_AUTO.
    [[nodiscard]] int invalid(const Camera* calibration, DepthKind kind, int stated) const;

    const SegdepthImage* depth;
    const SegdepthImage* colour;
    std::optional<StreamHeader> header;
};

// Throws Fault::unsupported for a picture larger than a view may be.
void check_view_size(int width, int height);

// Throws, naming the remedy, for the stacked views of a multiview stream.
void check_single_view(const StreamHeader& header);

}  // namespace segdepth
