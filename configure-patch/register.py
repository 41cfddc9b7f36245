#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Register segdepth in an FFmpeg source tree (7.1, 8.1 or 9.0).

Each edit inserts text at an anchor; then the wrappers, manual entries and FATE tests are copied in.
Nothing is written unless every anchor is found, and a tree that is already registered is left as it is.
"""
import argparse
import re
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
FILTERS = ("depthrefine", "segdepthguide", "segdepthrecon", "viewsynth")
SIDE_DATA = (
    ("INFO", "segdepth stream information", "AV_SIDE_DATA_PROP_GLOBAL"),
    ("GUIDE", "segdepth colour guide", "0"),
    ("LAYER", "segdepth guided layer", "0"),
    ("REGIONS", "segdepth regions", "0"),
)
SAMPLES = "tests/segdepth-samples"
# The project's files, and the folder of FFmpeg's tree that each goes to.
COPIED = {
    "libavcodec/[a-z]*": "libavcodec",
    "libavfilter/[a-z]*": "libavfilter",
    "docs/texi/*.texi": "doc",
    "tests/fate/segdepth.mak": "tests/fate",
    "tests/fate/ref/*": "tests/ref/fate",
    "fate-samples/*": SAMPLES,
}


class RegistrationError(Exception):
    pass


@dataclass(frozen=True)
class Edit:
    """Insert `text` where the first match of `anchor` ends."""

    file: str
    anchor: str
    text: str
    mark: str = ""  # where given, its presence is enough to show that the edit was made


def manual_entry(chapter: str, name: str, before: str) -> Edit:
    return Edit(f"doc/{chapter}.texi", rf"\n\n(?=(@anchor.*\n)?@section {before}\n)",
                f"@include {chapter}_{name}.texi\n\n")


def edits(tree: Path) -> list[Edit]:
    side_data_file = "libavutil/side_data.c" if (tree / "libavutil/side_data.c").exists() else "libavutil/frame.c"
    filter_list = tree / "libavfilter/allfilters.c"
    old_filters = filter_list.exists() and "extern const AVFilter ff_vf_" in filter_list.read_text(encoding="utf-8")
    filter_type = "AVFilter" if old_filters else "FFFilter"
    tag = "    { AV_CODEC_ID_SEGDEPTH,     MKTAG('%s', '%s', '%s', '%s') },\n"
    before_pcm = r'\n(?=\n    /\* various PCM "codecs" \*/)'
    components = ["segdepth_decoder", "segdepth_encoder", "segdepth_layers_bsf"] + [f"{f}_filter" for f in FILTERS]
    return [
        Edit("libavcodec/codec_id.h", before_pcm, "    AV_CODEC_ID_SEGDEPTH,\n"),
        Edit("libavcodec/codec_desc.c", before_pcm,
             "    {\n"
             "        .id        = AV_CODEC_ID_SEGDEPTH,\n"
             "        .type      = AVMEDIA_TYPE_VIDEO,\n"
             '        .name      = "segdepth",\n'
             '        .long_name = NULL_IF_CONFIG_SMALL("segdepth depth map"),\n'
             "        .props     = AV_CODEC_PROP_LOSSY | AV_CODEC_PROP_LOSSLESS,\n"
             "        .profiles  = NULL_IF_CONFIG_SMALL(((const AVProfile[]){\n"
             '            { 0, "Plain" }, { 1, "Guided" }, { 2, "Multiview" }, { AV_PROFILE_UNKNOWN } })),\n'
             "    },\n", "AV_CODEC_ID_SEGDEPTH"),
        # Before 9.0, libavcodec writes an encoder's formats into it at start-up, so it cannot be const.
        Edit("libavcodec/allcodecs.c", r"\n(?=extern const FFCodec ff_sgi_encoder;)",
             "extern FFCodec ff_segdepth_encoder;\nextern const FFCodec ff_segdepth_decoder;\n", "ff_segdepth_encoder"),
        Edit("libavcodec/bitstream_filters.c", r"\n(?=extern const FFBitStreamFilter ff_setts_bsf;)",
             "extern const FFBitStreamFilter ff_segdepth_layers_bsf;\n"),
        Edit("libavcodec/Makefile", r"\n(?=OBJS-\$\(CONFIG_SGI_DECODER\))",
             "include $(SRC_PATH)/libavcodec/segdepth.mak\n"),
        Edit("libavfilter/allfilters.c", r"\n(?=extern const \w+ ff_vf_segment;)",
             "".join(f"extern const {filter_type} ff_vf_{name};\n" for name in FILTERS)),
        Edit("libavfilter/Makefile", r"\n(?=OBJS-\$\(CONFIG_SEGMENT_FILTER\))",
             "include $(SRC_PATH)/libavfilter/segdepth.mak\n"),
        Edit("libavutil/frame.h", r"(?s)\nenum AVFrameSideDataType \{.*?\n(?=\};)",
             "".join(f"\n    /**\n     * {name}; segdepth/segdepth.h gives the layout.\n     */\n"
                     f"    AV_FRAME_DATA_SEGDEPTH_{kind},\n" for kind, name, _ in SIDE_DATA)),
        Edit(side_data_file, r"\n(?=    \[AV_FRAME_DATA_SEI_UNREGISTERED\] )",
             "".join(f'    [AV_FRAME_DATA_SEGDEPTH_{kind}] = {{ "{name}", {props} }},\n'
                     for kind, name, props in SIDE_DATA)),
        Edit("libavformat/riff.c", r"\n(?=    \{ AV_CODEC_ID_FFV1, )", tag % tuple("SGDP")),
        Edit("libavformat/matroska.c", r'\{"V_FFV1" .*\n', '    {"V_SEGDEPTH"       , AV_CODEC_ID_SEGDEPTH},\n'),
        Edit("libavformat/isom_tags.c", r"ff_codec_movvideo_tags\[\] = \{\n", tag % tuple("sgdp")),
        Edit("libavformat/movenc.c", r"codec_mp4_tags\[\] = \{\n", tag % tuple("sgdp")),
        # From 8.0 on, ffmpeg gives a link's side data only to the first output of each filter graph.
        Edit("fftools/ffmpeg_enc.c", r"\n(?=    if \(ist\)\n        dec = ist->decoder;)",
             "    if (frame && av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO)) {\n"
             "        ret = av_frame_side_data_clone(&enc_ctx->decoded_side_data, &enc_ctx->nb_decoded_side_data,\n"
             "                                       av_frame_get_side_data(frame, AV_FRAME_DATA_SEGDEPTH_INFO),\n"
             "                                       AV_FRAME_SIDE_DATA_FLAG_UNIQUE);\n"
             "        if (ret < 0)\n"
             "            return ret;\n"
             "    }\n\n"),
        # When the input changes in mid-stream, ffmpeg scales and converts it to match the first frame, which would
        # alter depth in silence. For segdepth it does so only if the user asked for a size or a format.
        Edit("fftools/ffmpeg_filter.c", r"\n(?=\} OutputFilterPriv;)",
             "\n    int segdepth_any_size, segdepth_any_format;\n"),
        Edit("fftools/ffmpeg_filter.c", r"\n(?= +ofp->width += opts->width;)",
             "        if (opts->enc && opts->enc->id == AV_CODEC_ID_SEGDEPTH) {\n"
             "            ofp->segdepth_any_size   = !opts->width;\n"
             "            ofp->segdepth_any_format = opts->format == AV_PIX_FMT_NONE &&\n"
             "                                       opts->color_range == AVCOL_RANGE_UNSPECIFIED &&\n"
             "                                       opts->color_space == AVCOL_SPC_UNSPECIFIED;\n"
             "        }\n"),
        Edit("fftools/ffmpeg_filter.c", r"\n(?=    if \(\(ofp->width \|\| ofp->height\) &&)",
             "    if (ofp->segdepth_any_size)\n"
             "        ofp->width = ofp->height = 0;\n"
             "    if (ofp->segdepth_any_format) {\n"
             "        ofp->format      = AV_PIX_FMT_NONE;\n"
             "        ofp->color_range = AVCOL_RANGE_UNSPECIFIED;\n"
             "        ofp->color_space = AVCOL_SPC_UNSPECIFIED;\n"
             "    }\n\n"),
        Edit("configure", r"\n(?=  --enable-libsnappy )",
             "  --enable-libsegdepth     enable the segdepth depth codec and filters [no]\n"),
        Edit("configure", r"\n(?=    libsnappy\n)", "    libsegdepth\n"),
        Edit("configure", r"\n(?=scale_filter_deps=)", "".join(f'{c}_deps="libsegdepth"\n' for c in components)),
        Edit("configure", r"\n(?=enabled libsnappy +&& require)",
             "enabled libsegdepth       && require_pkg_config libsegdepth segdepth "
             "segdepth/segdepth.h segdepth_version\n"),
        Edit("tests/Makefile", r"\n(?=include \$\(SRC_PATH\)/tests/fate/seek.mak)",
             "include $(SRC_PATH)/tests/fate/segdepth.mak\n"),
        manual_entry("encoders", "segdepth", before="snow"),
        manual_entry("decoders", "segdepth", before="v210"),
        manual_entry("bitstream_filters", "segdepth", before="setts"),
        manual_entry("filters", "depthrefine", before="derain"),
        manual_entry("filters", "segdepthguide", before="selectivecolor"),
        manual_entry("filters", "segdepthrecon", before="selectivecolor"),
        manual_entry("filters", "viewsynth", before="vif"),
    ]


def register(tree: Path) -> None:
    changed: dict[Path, str] = {}
    for edit in edits(tree):
        path = tree / edit.file
        if not path.is_file():
            raise RegistrationError(f"{path} is missing")
        source = changed.get(path) or path.read_text(encoding="utf-8")
        if (edit.mark or edit.text) in source:
            continue
        anchor = re.search(edit.anchor, source)
        if not anchor:
            raise RegistrationError(f"{path} lacks the anchor {edit.anchor!r}")
        changed[path] = source[: anchor.end()] + edit.text + source[anchor.end():]
    for path, source in changed.items():
        path.write_text(source, encoding="utf-8")
    copy_files(tree)


def copy_files(tree: Path) -> None:
    """Copy the project's own files. Unchanged ones keep their dates, so that FFmpeg does not rebuild them."""
    for stale in (tree / SAMPLES).glob("*"):  # FATE makes a test of every sample that it finds
        if not (PROJECT / "fate-samples" / stale.name).exists():
            stale.unlink()
    for pattern, folder in COPIED.items():
        for source in filter(Path.is_file, PROJECT.glob(pattern)):
            target = tree / folder / source.name
            if not target.is_file() or target.read_bytes() != source.read_bytes():
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(source, target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tree", type=Path, help="root of the FFmpeg source")
    try:
        register(parser.parse_args().tree)
    except RegistrationError as error:
        sys.exit(f"register.py: {error}. Nothing was changed; use an unmodified FFmpeg 7.1, 8.1 or 9.0 tree.")


if __name__ == "__main__":
    main()
