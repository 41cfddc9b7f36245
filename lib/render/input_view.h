// SPDX-License-Identifier: LGPL-2.1-or-later
// What a caller hands over for one camera, and what follows from it when nothing more is said.
#pragma once

#include <optional>

#include "format/packet/stream_header.h"
#include "render/warnings.h"
#include "segdepth/types.h"

namespace segdepth {

struct InputView {
    // `header` may be empty. Throws for unusable or oversized images, and for views that are still stacked.
    InputView(const SegdepthImage& depth_image, const SegdepthImage& colour_image, ByteSpan header_bytes);

    // The camera that came with the stream, in this picture's pose, or null.
    [[nodiscard]] const Camera* camera() const;

    // What `stated` knows, else the stream, else `calibration`. The kind is always known afterwards.
    [[nodiscard]] DepthMeaning meaning(const Camera* calibration, const DepthMeaning& stated) const;

    // The value that means "no reading", or -1. `stated` may be SEGDEPTH_INVALID_AUTO.
    [[nodiscard]] int invalid(const Camera* calibration, DepthKind kind, int stated) const;

    // Further such values, which only a stream can name. `stated` overrides them too.
    [[nodiscard]] std::vector<float> other_invalid(int stated) const;

    // Warns if the depth would have to be stretched to cover the colour.
    void check_shapes(Warnings& warnings) const;

    const SegdepthImage* depth;
    const SegdepthImage* colour;
    std::optional<StreamHeader> header;
};

// How the user reads the values, beyond what a stream or a camera can say.
struct DepthReading {
    DepthMeaning meaning;
    int invalid = SEGDEPTH_INVALID_AUTO;
    bool near_zero = false;  // inverse depth the other way round: near at 0 and far at full scale
    double sky = 0;          // if not 0, distances from this value on are infinitely far

    // The same with what `near_zero` and `sky` imply. Throws for settings that contradict each other.
    [[nodiscard]] DepthReading completed() const;
};

// Such as "640x480".
std::string size_text(int width, int height);

// Throws Fault::unsupported for a picture larger than a view may be.
void check_view_size(int width, int height);

// Throws, naming the remedy, for the stacked views of a multiview stream.
void check_single_view(const StreamHeader& header);

}  // namespace segdepth
