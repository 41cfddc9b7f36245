// SPDX-License-Identifier: LGPL-2.1-or-later
// The flat bytes that travel beside a frame. Anything may have happened to them, or to their frame, on
// the way, so each carries its own sizes and is read as untrusted.
#pragma once

#include <array>
#include <vector>

#include "format/packet/packet.h"
#include "model/colour_picture.h"

namespace segdepth {

inline constexpr std::int64_t kMaxTime = std::int64_t{1} << 61;  // microseconds; differences stay in range

// From the guide filter to the encoder.
struct Guide {
    struct Timing {
        std::int64_t time = 0;   // of the colour picture
        std::int64_t reach = 0;  // depth farther from it than this belongs to another colour picture
    };

    bool key = false;                   // the colour has a key frame here
    std::vector<ColourPicture> colour;  // one for each view, or none when no colour was near
    std::array<Timing, SEGDEPTH_MAX_VIEWS> timing{};
};

void write_guide(Bytes& out, const Guide& guide);
// `guide` keeps its allocations.
void read_guide(ByteSpan bytes, Guide& guide);

// From the decoder to the filter that finishes the picture.
struct Layer {
    StreamHeader header;
    std::uint32_t base_crc = 0;  // of the decoded base picture
    Packet packet;               // with its group and any refinement's settings, and without its base layer
};

void write_layer(Bytes& out, ByteSpan header, std::uint32_t base_crc, Packet packet);
Layer read_layer(ByteSpan bytes);

// From the decoder or the finisher to whoever asked, in the layout of SegdepthRegions.
struct Regions {
    RegionExport map;
    double value_scale = 1;
    double value_offset = 0;
};

// Writes every surface, and the labels of `views` views that begin at row `top`.
void write_regions(Bytes& out, const Regions& regions, int top, int view_height, int views);
Regions read_regions(ByteSpan bytes);

}  // namespace segdepth
