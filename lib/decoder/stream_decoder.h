// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns packets into base pictures, and hands their guided layers on.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "decoder/drawing.h"
#include "decoder/picture_decoder.h"
#include "format/packet/side_data.h"
#include "format/values/value_store.h"

namespace segdepth {

class StreamDecoder {
public:
    StreamDecoder(ByteSpan header, int threads);

    // Nothing for a predicted packet before the first key packet. What it points to lasts until the next call.
    std::optional<SegdepthPicture> decode(ByteSpan bytes);
    void flush();
    // For fuzzing, where a checksum would hide all that follows a mutated picture, though a forger can make it right.
    void ignore_checksums() { verifies_ = false; }

    // These give the picture last decoded. It has no values if they are its samples.
    [[nodiscard]] DepthView samples() const { return picture_; }
    [[nodiscard]] WordView values() const;
    void draw(SegdepthDraw what, const SegdepthImage& image);
    ByteSpan regions();

private:
    SegdepthPicture decode_body(ByteSpan body);
    void start_group(const GroupHeader& group);
    void decode_values(const Packet& packet);
    void recall_refinement(Packet& packet);
    void list_figures(const Packet& packet);
    const Regions& region_export();

    Bytes header_bytes_;
    StreamHeader header_;
    PacketChain chain_;
    ThreadPool pool_;
    std::int64_t next_number_ = -1;  // -1 when not known
    bool verifies_ = true;

    // Made only once a key packet has vouched for the header's size.
    GroupHeader group_;
    std::optional<Refinement> refinement_;  // the last that a packet of the group stated
    std::unique_ptr<const ValueMapping> mapping_;
    std::unique_ptr<PictureDecoder> pictures_;
    ValueStore values_;

    DepthView picture_;  // empty when the last packet gave none
    Bytes picture_header_;
    PictureReport report_;
    std::vector<SegdepthFigure> figures_;
    std::optional<Regions> regions_;
    Bytes layer_;
    Bytes region_bytes_;
    DepthPlane integers_;
    Plane<float> floats_;
};

}  // namespace segdepth
