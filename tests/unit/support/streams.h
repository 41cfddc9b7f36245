// SPDX-License-Identifier: LGPL-2.1-or-later
// Small streams made and read through the C API.
#pragma once

#include <string>
#include <vector>

#include "support/images.h"
#include "support/test.h"

namespace segdepth::test {

inline void require_ok(SegdepthStatus status) {
    if (status != SEGDEPTH_OK) ck_abort_msg("status %d: %s", status, segdepth_last_error());
}

inline Bytes copy_of(SegdepthBytes bytes) { return {bytes.data, bytes.data + bytes.size}; }

// Lossless and quick, for pictures like this one.
template <class T>
SegdepthEncoderSettings settings_like(const Plane<T>& picture) {
    SegdepthEncoderSettings settings;
    segdepth_encoder_defaults(&settings);
    settings.width = picture.width();
    settings.height = picture.height();
    settings.bit_depth = 8 * sizeof(T);
    settings.is_float = std::is_floating_point_v<T>;
    settings.preset = SEGDEPTH_PRESET_FAST;
    settings.threads = 1;
    settings.scene_cuts = 0;
    return settings;
}

struct Stream {
    Bytes header;
    std::vector<Bytes> packets;

    [[nodiscard]] std::size_t size() const {
        std::size_t sum = 0;
        for (const Bytes& packet : packets) sum += packet.size();
        return sum;
    }
};

template <class T>
Stream encode_all(const SegdepthEncoderSettings& settings, std::vector<Plane<T>> pictures) {
    EncoderHandle encoder;
    require_ok(segdepth_encoder_open(encoder.receiver(), &settings));
    Stream stream{copy_of(segdepth_encoder_header(encoder)), {}};
    for (Plane<T>& picture : pictures) {
        SegdepthFrame frame{};
        frame.depth = image_of(picture, settings.bit_depth);
        frame.depth.is_float = settings.is_float;
        SegdepthPacket packet;
        require_ok(segdepth_encode(encoder, &frame, &packet));
        stream.packets.push_back(copy_of(packet.bytes));
    }
    return stream;
}

template <class T>
std::vector<Plane<T>> decode_all(const Stream& stream) {
    SegdepthInfo info;
    DecoderHandle decoder;
    require_ok(segdepth_read_header(bytes_of(stream.header), &info));
    require_ok(segdepth_decoder_open(decoder.receiver(), bytes_of(stream.header), 2));
    std::vector<Plane<T>> pictures;
    for (const Bytes& packet : stream.packets) {
        SegdepthPicture picture;
        SegdepthImage image = image_of(pictures.emplace_back(info.width, info.height));
        image.is_float = info.float_bits > 0;
        require_ok(segdepth_decode(decoder, bytes_of(packet), &picture));
        require_ok(segdepth_decoder_draw(decoder, SEGDEPTH_DRAW_DEPTH, &image));
    }
    return pictures;
}

inline bool last_error_has(const char* text) {
    return std::string(segdepth_last_error()).find(text) != std::string::npos;
}

}  // namespace segdepth::test
