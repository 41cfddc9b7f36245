// SPDX-License-Identifier: LGPL-2.1-or-later
// What is fixed for a whole stream (format 1.3). The same bytes are its extradata, and describe decoded frames.
#pragma once

#include "base/bytes.h"
#include "format/values/value_mapping.h"
#include "model/picture.h"

namespace segdepth {

struct StreamHeader {
    PictureFormat format;  // without its meaning, and with cameras as the user gave them: see coding_format()
    DepthMeaning meaning;
    double step = 0;      // above 0: the depth is float, and this is its quantiser
    bool guided = false;  // packets may hold guided layers

    // From format 2 on. A header that has any of these is written as format 2, whatever its version was.
    int float_bits = 0;  // 16 or 32: the depth is float, even without a step
    std::vector<float>
        other_invalid;  // "no reading" besides format.invalid; for floats, besides NaN and the infinities
    bool limited_range = false;
    std::vector<Pose> poses;  // none, or one for each view; only in the header that describes a decoded picture
    Guarantee guarantee;

    [[nodiscard]] bool is_float() const { return step > 0 || float_bits > 0; }
    [[nodiscard]] bool lossless() const { return guarantee.max_error == 0 && step == 0; }
};

// Throws Fault::unsupported for a size beyond the limits of format 1.2.
void check_limits(int width, int height, int views);

// Throws Fault::invalid_argument for a unit or planes that no depth map has.
void check_meaning(const DepthMeaning& meaning);

Bytes write_stream_header(const StreamHeader& header);
Bytes write_unguided_header(StreamHeader header);

StreamHeader read_stream_header(ByteSpan bytes);

// The bytes that a key packet's CRC continues (format 1.4). They leave out all that pieces of one stream may differ in:
// the version, the guarantee, and the zeros that some containers append.
Bytes stream_identity(ByteSpan header);

ValueFormat value_format(const StreamHeader& header);

// The format that the picture coders work in: its meaning and cameras describe coded samples, not floats.
PictureFormat coding_format(const StreamHeader& header);

}  // namespace segdepth
