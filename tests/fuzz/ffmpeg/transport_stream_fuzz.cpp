// SPDX-License-Identifier: LGPL-2.1-or-later
// The wrapping of segdepth's packets in MPEG-TS, through FFmpeg's demuxer.
#include <algorithm>
#include <cstdint>
#include <span>

extern "C" {
#include <libavformat/avformat.h>
}

namespace {

using Input = std::span<const std::uint8_t>;

int read_input(void* opaque, std::uint8_t* buffer, int size) {
    Input& rest = *static_cast<Input*>(opaque);
    const std::size_t count = std::min<std::size_t>(size, rest.size());
    std::copy_n(rest.begin(), count, buffer);
    rest = rest.subspan(count);
    return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    constexpr int kBufferSize = 8192;
    av_log_set_level(AV_LOG_QUIET);
    Input rest(data, size);
    AVIOContext* input = avio_alloc_context(static_cast<std::uint8_t*>(av_malloc(kBufferSize)), kBufferSize, 0, &rest,
                                            read_input, nullptr, nullptr);
    AVFormatContext* file = avformat_alloc_context();
    AVPacket* packet = av_packet_alloc();
    file->pb = input;
    if (avformat_open_input(&file, nullptr, av_find_input_format("mpegts"), nullptr) >= 0) {
        while (av_read_frame(file, packet) >= 0) {
            // Copying reads every byte that the packet claims.
            av_free(av_memdup(packet->data, packet->size));
            av_packet_unref(packet);
        }
    }
    av_packet_free(&packet);
    avformat_close_input(&file);
    av_freep(static_cast<void*>(&input->buffer));
    avio_context_free(&input);
    return 0;
}
