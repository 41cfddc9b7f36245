// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns packets into base pictures, and hands their guided layers on.
#pragma once

#include <optional>
#include <vector>

#include "decoder/drawing.h"
#include "decoder/picture_decoder.h"
#include "format/packet/side_data.h"
#include "image/float_depth.h"

namespace segdepth {

class StreamDecoder {
public:
    StreamDecoder(ByteSpan header, int threads);

    // Nothing for a predicted packet before the first key packet. What it points to lasts until the next call.
    std::optional<SegdepthPicture> decode(ByteSpan bytes);
    void flush() { chain_.restart(); }

    // Both give the picture last decoded.
    void draw(SegdepthDraw what, const SegdepthImage& image);
    ByteSpan regions();

private:
    SegdepthPicture decode_body(ByteSpan body);
    void list_figures(const Packet& packet);
    const Regions& region_export();

    Bytes header_bytes_;
    StreamHeader header_;
    Bytes picture_header_;
    PacketChain chain_;
    ThreadPool pool_;
    std::optional<PictureDecoder> pictures_;  // made only once a packet has vouched for the header's size

    DepthView picture_;  // empty when the last packet gave none
    FloatScale scale_;
    PictureReport report_;
    std::vector<SegdepthFigure> figures_;
    std::optional<Regions> regions_;
    Bytes layer_;
    Bytes region_bytes_;
    Plane<float> floats_;
};

}  // namespace segdepth
