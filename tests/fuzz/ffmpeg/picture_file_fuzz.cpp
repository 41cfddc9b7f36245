// SPDX-License-Identifier: LGPL-2.1-or-later
// What segdepth adds to FFmpeg's readers of EXR, TIFF and Netpbm files. The input is a file, known by its first byte.
#include <algorithm>
#include <cstdint>
#include <cstdlib>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavutil/opt.h>
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    if (size < 2) return 0;
    av_log_set_level(AV_LOG_QUIET);
    const AVCodecID netpbm = data[1] == 'f' ? AV_CODEC_ID_PFM : AV_CODEC_ID_PGM;
    const AVCodecID id = data[0] == 'v' ? AV_CODEC_ID_EXR : data[0] == 'P' ? netpbm : AV_CODEC_ID_TIFF;
    AVCodecContext* decoder = avcodec_alloc_context3(avcodec_find_decoder(id));
    AVPacket* packet = av_packet_alloc();
    AVFrame* frame = av_frame_alloc();
    decoder->max_pixels = 1 << 12;
    if (av_opt_set_int(decoder->priv_data, "stored_values", size % 4 != 0, 0) < 0 ||
        avcodec_open2(decoder, nullptr, nullptr) < 0 || av_new_packet(packet, static_cast<int>(size)) < 0) {
        std::abort();
    }
    std::copy_n(data, size, packet->data);
    if (avcodec_send_packet(decoder, packet) >= 0) avcodec_receive_frame(decoder, frame);
    av_frame_free(&frame);
    av_packet_free(&packet);
    avcodec_free_context(&decoder);
    return 0;
}
