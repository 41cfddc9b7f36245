# SPDX-License-Identifier: LGPL-2.1-or-later
"""The calls from the ffmpeg program into fftools/ffmpeg_segdepth_*.c."""
from pathlib import Path

from . import Edit, before, series

HEADER, MAIN = "fftools/ffmpeg.h", "fftools/ffmpeg.c"
DEMUX, FILTER, MUX = "fftools/ffmpeg_demux.c", "fftools/ffmpeg_filter.c", "fftools/ffmpeg_mux_init.c"
CHECKED = "{0}ret = {1};\n{0}if (ret < 0)\n{0}    return ret;\n"


def state() -> list[Edit]:
    return [
        before("fftools/Makefile", "define DOFFTOOL", "include $(SRC_PATH)/fftools/segdepth.mak\n\n"),
        before(HEADER, "typedef struct InputFilter {", '#include "ffmpeg_segdepth.h"\n\n'),
        before(HEADER, "} InputFilter;", "\n    SegdepthPad segdepth;\n"),
        before(HEADER, "} OutputFilter;", "\n    SegdepthOutput segdepth;\n"),
        before(HEADER, "} InputStream;", "\n    SegdepthInput segdepth;\n"),
        before(HEADER, "} InputFile;", "\n    int segdepth_status; ///< how reading ended, if it did\n"),
    ]


def output() -> list[Edit]:
    return [
        before(MUX, "        threads_manual = !!av_dict_get(",
               "        ret = segdepth_adapt_options(ost, enc, &encoder_opts);\n"
               "        if (ret < 0)\n"
               "            goto fail;\n\n"),
        Edit(MUX, r"ret = ost_bind_filter\([^;]*;\n +if \(ret < 0\)\n +goto fail;\n",
             "        if (type == AVMEDIA_TYPE_VIDEO)\n"
             "            segdepth_init_output(ost, o, oc);\n"),
        # Unlike segdepth_any_format, this also holds when the user asked for a range or a colour space.
        before(FILTER, "    if ((ofp->width || ofp->height) &&",
               "    if (ofilter->segdepth.any_format)\n"
               "        ofp->format = AV_PIX_FMT_NONE;\n\n"),
        before(FILTER, "        ofp->format = av_buffersink_get_format(sink);",
               "        segdepth_check_graph(ofilter, sink);\n\n"),
        before(FILTER, "        ret = choose_out_timebase(ofp, frame);",
               "        segdepth_choose_timing(&ofp->ofilter, frame, &ofp->fps.vsync_method, &ofp->enc_timebase);\n"),
        Edit(FILTER, r"video_sync_process\(ofp, frame, &nb_frames, &nb_frames_prev\);\n",
             "    if (frame)\n"
             "        segdepth_check_frame(&ofp->ofilter, frame, &ofp->next_pts, nb_frames);\n"),
    ]


def losses() -> list[Edit]:
    return [
        Edit(DEMUX, r"ret = avformat_seek_file\(ic, -1, INT64_MIN, seek_timestamp, seek_timestamp, 0\);\n",
             "        if (ret >= 0)\n"
             "            ret = segdepth_seek_to_key(ic, seek_timestamp);\n"),
        before(DEMUX, "        ret = input_packet_process(d, ",
               "        ret = segdepth_watch_packet(&ds->ist, dt.pkt_demux);\n"
               "        if (ret < 0)\n"
               "            break;\n\n"),
        Edit(DEMUX, r"\n +int ret_bsf;\n\n", "            f->segdepth_status = ret;\n"),
        # The key frame that reveals a loss is itself sound, so the decoder gives it, with a tag.
        before("fftools/ffmpeg_dec.c", "        if (frame->decode_error_flags || ",
               '        if (dec->codec_id == AV_CODEC_ID_SEGDEPTH &&\n'
               '            av_dict_get(frame->metadata, "segdepth.lost", NULL, AV_DICT_MATCH_CASE)) {\n'
               "            dp->dec.decode_errors++;\n"
               "            if (exit_on_error)\n"
               "                return AVERROR_INVALIDDATA;\n"
               "        }\n\n"),
        Edit(MAIN, r"\n    ret = transcode\(sch\);\n",
             "    if (ret >= 0)\n"
             "        ret = segdepth_report_losses();\n"),
    ]


def colour(tree: Path) -> list[Edit]:
    graph_desc = "&graph_desc" if series(tree) < (8, 1) else "graph_desc"
    return [
        before(DEMUX, '    av_dict_set_int(&ds->decoder_opts, "apply_cropping",',
               "    segdepth_note_decoder_options(ist, ds->decoder_opts);\n\n"),
        Edit(FILTER, r"\n(?=    ret = fg_create\((pfg|&ost->fg_simple),)",
             f"    const int segdepth_colours = segdepth_add_colour_inputs(ist, {graph_desc});\n"
             "    if (segdepth_colours < 0)\n"
             "        return segdepth_colours;\n\n"),
        Edit(FILTER, r"if \(fg->nb_inputs != 1(?= \|\| fg->nb_outputs != 1\))", " + segdepth_colours"),
        Edit(FILTER, r"\n(?=    ret = ofilter_bind_\w+\(fg->outputs\[0\],)",
             "    for (int i = 0; i < segdepth_colours; i++) {\n"
             + CHECKED.format(" " * 8, "ifilter_bind_ist(fg->inputs[1 + i], segdepth_colour_of(ist, i), NULL)") +
             "    }\n\n"),
        before(FILTER, "    desc = av_pix_fmt_desc_get(ifp->format);\n    av_assert0(desc);",
               CHECKED.format(" " * 4, "segdepth_insert_finisher(ifilter, &last_filter, in)") +
               "    if (ret) {\n"
               "        ifp->opts.trim_start_us = AV_NOPTS_VALUE;\n"
               "        ifp->opts.trim_end_us   = INT64_MAX;\n"
               "    }\n\n"),
        Edit(FILTER, r"(?s)\nstatic int configure_input_video_filter\(.*?\n"
                     r"(?=    if \(\(ret = avfilter_link\(last_filter, 0, in->filter_ctx)",
             "    segdepth_note_pad(ifilter, last_filter, in);\n"),
        before(FILTER, "    if (!(ifp->opts.flags & IFILTER_FLAG_REINIT) && fgt->graph)",
               "    if (fgt->graph && (ifilter->segdepth.takes_any_format ||\n"
               "                       (ifilter->segdepth.takes_any_size && ifp->format == frame->format)))\n"
               "        need_reinit &= ~VIDEO_CHANGED;\n\n"),
    ]


def edits(tree: Path) -> list[Edit]:
    return state() + output() + losses() + colour(tree)
