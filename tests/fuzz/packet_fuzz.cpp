// SPDX-License-Identifier: LGPL-2.1-or-later
// Decodes, thins and finishes a stream. Every CRC is made right first, and checksums are ignored, so that mutations
// reach what lies behind them.
#include <cstdlib>

#include "decoder/finisher.h"
#include "decoder/stream_decoder.h"
#include "decoder/thinner.h"
#include "format/packet/crc.h"
#include "format/packet/side_data.h"
#include "image/colour_image.h"
#include "support/images.h"
#include "support/limits.h"
#include "support/records.h"

namespace segdepth::test {
namespace {

class Player {
public:
    explicit Player(ByteSpan header_bytes)
        : header_(read_stream_header(header_bytes)),
          chain_(stream_identity(header_bytes)),
          decoder_(header_bytes, 1),
          thinner_(header_bytes, 1),
          finisher_(1) {
        const PictureFormat& format = header_.format;
        check_stream(format.width * format.height * format.views <= most_pixels(), "too large to fuzz");
        decoder_.ignore_checksums();
        colour_.resize(format.width, format.height);
        for (int y = 0; y < format.height; ++y) {
            for (int x = 0; x < format.width; ++x)
                colour_(x, y) = (x + y) / 13 * 23 + (x * x + y) / 300 * 71 + x * y % 5;
        }
        colours_.assign(format.views, image_of(colour_));
        ColourPicture picture;
        import_colour(colours_[0], format.width, format.height, picture);
        colour_crc_ = crc_of(std::vector<ColourPicture>(format.views, picture));
        memory_.resize(format.width, format.height * format.views);
    }

    void play(ByteSpan record) {
        const Bytes packet = resealed(record);
        try {
            thinner_.thin(packet);
        } catch (const Error&) {  // the decoder should see it all the same
        }
        const std::optional<SegdepthPicture> picture = decoder_.decode(packet);
        if (!picture) return;

        SegdepthImage image = image_of(memory_);
        image.is_float = header_.is_float();
        image.bit_depth = image.is_float ? 32 : header_.format.bit_depth;
        decoder_.draw(SEGDEPTH_DRAW_PARTITION, image);
        decoder_.draw(SEGDEPTH_DRAW_DEPTH, image);
        const ByteSpan regions = decoder_.regions();
        require_sound(regions);
        finisher_.finish(image, header_.format.views, {picture->layer.data, picture->layer.size}, colours_, regions);
        require_sound(finisher_.regions(header_.format.views - 1));
    }

private:
    Bytes resealed(ByteSpan record) {
        check_stream(record.size() > 4, "no room for a CRC");
        Packet packet = read_packet_body(record.first(record.size() - 4), header_);
        packet.colour_crc = colour_crc_;
        Bytes bytes;
        write_packet_body(bytes, packet, header_);
        chain_.seal(bytes);
        return bytes;
    }

    // Callers index the surfaces by label, whatever the packet was.
    static void require_sound(ByteSpan regions) {
        try {
            read_regions(regions);
        } catch (const Error&) {
            std::abort();
        }
    }

    StreamHeader header_;
    PacketChain chain_;
    StreamDecoder decoder_;
    Thinner thinner_;
    Finisher finisher_;
    Plane<std::uint8_t> colour_;
    std::vector<SegdepthImage> colours_;
    std::uint32_t colour_crc_ = 0;
    Plane<float> memory_;  // wide enough for samples of any type
};

}  // namespace
}  // namespace segdepth::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace segdepth;
    const std::vector<ByteSpan> records = test::split_records({data, size});
    std::optional<test::Player> player;
    for (std::size_t i = 0; i < std::min(records.size(), test::kMostRecords) && (i == 0 || player); ++i) {
        try {
            if (player) {
                player->play(records[i]);
            } else {
                player.emplace(records[i]);
            }
        } catch (const Error&) {  // the next packet must still be safe
        }
    }
    return 0;
}
