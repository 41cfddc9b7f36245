// SPDX-License-Identifier: LGPL-2.1-or-later
/* Encodes the output of a filter graph as a binding such as PyAV would: the encoder is opened before the first frame,
 * without decoded_side_data.
 *
 *     avcodec_program GRAPH OPTIONS codec|null OUTPUT
 *
 * The graph ends in buffersink@out. The third word is what avcodec_alloc_context3() is given. */
#include <libavcodec/avcodec.h>
#include <libavfilter/avfilter.h>
#include <libavfilter/buffersink.h>
#include <libavformat/avformat.h>
#include <stdlib.h>
#include <string.h>

static void check(int status) {
    if (status < 0) exit(1);
}

static void encode(AVCodecContext* encoder, const AVFrame* frame, AVFormatContext* file) {
    AVPacket* packet = av_packet_alloc();
    check(avcodec_send_frame(encoder, frame));
    while (avcodec_receive_packet(encoder, packet) >= 0) {
        av_packet_rescale_ts(packet, encoder->time_base, file->streams[0]->time_base);
        check(av_write_frame(file, packet));
    }
    av_packet_free(&packet);
}

int main(int argc, char** argv) {
    if (argc != 5) return 2;
    AVFilterGraph* graph = avfilter_graph_alloc();
    check(avfilter_graph_parse_ptr(graph, argv[1], NULL, NULL, NULL));
    check(avfilter_graph_config(graph, NULL));
    AVFilterContext* sink = avfilter_graph_get_filter(graph, "buffersink@out");

    const AVCodec* codec = avcodec_find_encoder_by_name("segdepth");
    AVCodecContext* encoder = avcodec_alloc_context3(strcmp(argv[3], "null") == 0 ? NULL : codec);
    AVDictionary* options = NULL;
    encoder->width = av_buffersink_get_w(sink);
    encoder->height = av_buffersink_get_h(sink);
    encoder->pix_fmt = av_buffersink_get_format(sink);
    encoder->time_base = av_buffersink_get_time_base(sink);
    check(av_dict_parse_string(&options, argv[2], "=", ":", 0));
    check(avcodec_open2(encoder, codec, &options));

    AVFormatContext* file = NULL;
    check(avformat_alloc_output_context2(&file, NULL, NULL, argv[4]));
    check(avcodec_parameters_from_context(avformat_new_stream(file, NULL)->codecpar, encoder));
    check(avio_open(&file->pb, argv[4], AVIO_FLAG_WRITE));
    check(avformat_write_header(file, NULL));

    AVFrame* frame = av_frame_alloc();
    for (; av_buffersink_get_frame(sink, frame) >= 0; av_frame_unref(frame)) encode(encoder, frame, file);
    encode(encoder, NULL, file);
    check(av_write_trailer(file));
    return avio_closep(&file->pb) < 0;
}
