// SPDX-License-Identifier: LGPL-2.1-or-later
// What is fixed for a whole stream (format 1.3). The same bytes are its extradata, and describe decoded frames.
#pragma once

#include "base/bytes.h"
#include "model/picture.h"

namespace segdepth {

// Steps between these keep every decoded value a normal, finite float.
inline constexpr double kLeastStep = 1e-30;
inline constexpr double kGreatestStep = 1e30;

struct StreamHeader {
    PictureFormat format;  // without its meaning, and with cameras as the user gave them: see coding_format()
    DepthMeaning meaning;
    double step = 0;      // above 0: the depth is float, and this is its quantiser
    bool guided = false;  // packets may hold guided layers
};

// Throws Fault::unsupported for a size beyond the limits of format 1.2.
void check_limits(int width, int height, int views);

// Throws Fault::invalid_argument for a unit or planes that no depth map has.
void check_meaning(const DepthMeaning& meaning);

Bytes write_stream_header(const StreamHeader& header);
Bytes write_unguided_header(StreamHeader header);

StreamHeader read_stream_header(ByteSpan bytes);

// Without the zeros that some containers append.
ByteSpan unpadded_header(ByteSpan bytes);

// The format that the picture coders work in: its meaning and cameras describe coded samples, not floats.
PictureFormat coding_format(const StreamHeader& header);

}  // namespace segdepth
