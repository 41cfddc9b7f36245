# SPDX-License-Identifier: LGPL-2.1-or-later
"""The encoder's options do what they say, or are refused with a remedy; and what the decoder reports."""
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from clips import (KEEP_TIMES, encode, encode_guided, finish, finished_frames, guidable_still, guided_frames,
                   key_frames, ragged_scene, tags, write_timed)
from harness import ffmpeg, ffmpeg_error, packet_sizes, read_frames, synthetic_depth, write_frames

GUIDE = "-filter_complex [0:v][0:v]segdepthguide"


@pytest.mark.parametrize("options, remedy", [
    ("-qp 30 -b:v 100k", "keep one"),
    ("-q:v 3", "use -qp"),
    ("-b:v 100k -maxrate 200k", "use -b:v alone"),
    ("-b:v 100k -pass 1", "only one"),
    ("-compression_level 9", "use -preset"),
    ("-b:v 100k -qmax 0", "use -qp 0"),
    ("-b:v 100k -qmin 90 -qmax 80", "-qmin must not be above -qmax"),
    ("-tolerance 2mm", "-depth_unit"),
    ("-relative 1", "-relative does nothing"),
    ("-views 5", "cannot hold 5 views"),
    ("-g -1", "1 or more"),
    ("-slices 65", "1 to 64"),
    ("-invalid 256", "0 to 255"),
    ("-depth_step 0.1", "use -max_error"),
    ("-znear 5 -zfar 2", "less than -zfar"),
    ("-camera_name v0", "no camera file"),
    ("-cameras absent.json", "absent.json"),
    ("-qp 30 -tune synthesis", "segdepthguide"),
    ("-qp 30 -method merge", "segdepthguide"),
    (f"{GUIDE} -tune synthesis", "add -qp"),
    (f"{GUIDE} -max_error 2 -method quadtree", "add -qp"),
    (f"{GUIDE} -qp 30 -tune synthesis -depth_kind distance", "give -znear"),
    ("-qp 30 -max_shift 9", "-tune synthesis"),
    ("-qp 30 -method_params a=1", "choose one with -method"),
    (f"{GUIDE} -qp 30 -method merge -method_params a=b", "name=number"),
    ("-vf scale=8193:2", "8192x8192"),
    ("-filter_complex scale=2:8192,split=16,segdepthguide=views=8", "65535 rows"),
])
def test_conflicting_or_useless_options_name_the_remedy(options, remedy):
    write_frames("in.nut", synthetic_depth(1))
    assert remedy in ffmpeg_error("-i in.nut -c:v segdepth", options, "coded.mkv")


@pytest.mark.parametrize("option", ["-keyint_min 5", "-refs 3", "-profile:v high", "-level 4.1"])
def test_options_that_may_be_meant_for_the_colour_only_get_a_warning(option):
    log = ffmpeg("-i", write_frames("in.nut", synthetic_depth(1)), "-c:v segdepth", option, "coded.mkv").stderr
    assert log.count("has no effect on segdepth") == 1


@pytest.mark.parametrize("bound, worst", [(0.9, 0), (1.5, 1), (2, 2)])
def test_a_fractional_bound_holds(bound, worst):
    depth = busy_clip(2)
    assert np.abs(read_frames(encode(depth, options=f"-max_error {bound}")).astype(int) - depth).max() == worst


@pytest.mark.parametrize("options, blends", [
    ("-s 32x20", True), ("-vf scale=32:20", True), ("-filter_complex [0]scale=32:20[d];[d][0]segdepthguide", True),
    ("-s 32x20 -sws_flags neighbor", False), ("-vf scale=32:20:flags=neighbor", False),
    ("-filter_complex [0]scale=32:20[c];[0][c]segdepthguide", False),
])
def test_scaling_warns_just_when_it_makes_up_values(options, blends):
    depth = synthetic_depth(1, bits=16)
    log = ffmpeg("-i", write_frames("in.nut", depth), options, "-c:v segdepth coded.mkv").stderr
    assert ("flags=neighbor" in log) == blends == (not np.isin(read_frames("coded.mkv"), depth).all())


@pytest.mark.parametrize("options, stated, bound", [
    ("-preset ultrafast", {"lossless": "1"}, lambda depth: 0),
    ("-preset ultrafast -max_error 3", {"lossless": "0", "max_error": "3"}, lambda depth: 3),
    ("-depth_unit 0.001 -depth_kind distance -tolerance 2mm+1%", {"lossless": "0", "tolerance": "2mm+1%"},
     lambda depth: 2 + depth / 100),
    ("-qp 60", {"lossless": "0"}, lambda depth: 65535),
])
def test_the_guarantee_holds_and_is_tagged(options, stated, bound):
    depth = synthetic_depth(2, bits=16)
    error = np.abs(read_frames(encode(depth, options=f"-self_check 1 {options}")).astype(int) - depth)
    assert (error <= bound(depth)).all() and error.any() == (stated["lossless"] == "0")
    frame = tags("coded.mkv")[1]
    assert {name: frame[name] for name in ("lossless", "max_error", "tolerance") if name in frame} == stated


@pytest.mark.parametrize("dtype, values, options", [(np.uint16, (0, 65535), "-qp 70"),
                                                    (np.float32, (-1, 0.5), "-tolerance 1%"),
                                                    (np.float32, (-1,), "-tolerance 1%")])
def test_several_values_for_no_reading_and_floats(dtype, values, options):
    depth, listed = synthetic_depth(1, bits=16).astype(dtype), ",".join(map(str, values))
    for index, value in enumerate(values):
        depth[:, index::7, ::5] = value
    decoded = read_frames(encode(depth, options=f"{options} -invalid {listed}"))
    assert (decoded != depth).any() and tags("coded.mkv")[0]["invalid"] == listed
    for value in values:
        assert_array_equal(decoded == value, depth == value)


def test_minus_one_still_means_none_for_integers():
    assert tags(encode(synthetic_depth(1, bits=16), options="-invalid -1"))[0]["invalid"] == "none"


@pytest.mark.parametrize("options, qp", [("-b:v 10M -qmin 72", 72), ("-b:v 100 -qmax 25", 25)])
def test_the_limits_of_the_qp_bind_the_bit_rate(options, qp):
    assert {int(frame["qp"]) for frame in tags(encode(busy_clip(4), options=f"{options} -preset fast"))} == {qp}


def test_a_relative_qp_gives_like_sizes_at_any_scale():
    depth = synthetic_depth(1, bits=16)
    sizes = [packet_sizes(encode(scaled, options="-relative 1 -qp 30"))[0]
             for scaled in (depth, depth // 16, depth.astype(np.float32) / 9000)]
    assert max(sizes) < 1.5 * min(sizes) < packet_sizes(encode(depth, options="-qp 30"))[0] / 2


def test_a_bound_of_zero_overrules_the_qp_and_says_so():
    depth = synthetic_depth()
    log = ffmpeg("-i", write_frames("in.nut", depth), "-c:v segdepth -qp 40 -max_error 0 coded.mkv").stderr
    assert "-max_error 0 is lossless" in log
    assert_array_equal(read_frames("coded.mkv"), depth)


@pytest.mark.parametrize("options, keys", [("", [0, 30]), ("-g 1", list(range(32))), ("-g 12", [0, 12, 24]),
                                           ("-g 20 -force_key_frames expr:eq(n,7)", [0, 7, 27])])
def test_key_frames(options, keys):
    depth = synthetic_depth(32, 32, 24)
    assert key_frames(encode(depth, options=options)) == keys
    assert_array_equal(read_frames("coded.mkv"), depth)


def test_a_scene_cut_starts_a_key_frame():
    depth = np.concatenate([synthetic_depth(6, seed=1), synthetic_depth(6, seed=2)])
    assert key_frames(encode(depth)) == [0, 6]
    assert key_frames(encode(depth, options="-scene_cuts 0")) == [0]


def test_transcoding_does_not_inherit_key_frames():
    ffmpeg("-i", encode(synthetic_depth(6), options="-g 1"), "-c:v segdepth again.mkv")
    assert key_frames("again.mkv") == [0]


@pytest.mark.parametrize("bits, options, invalid", [(16, "", 0), (8, "-invalid 128", 128),
                                                    (16, "-invalid 65535", 65535)])
def test_the_value_for_no_reading_is_kept_under_loss(bits, options, invalid):
    depth = synthetic_depth(2, bits=bits)
    depth[:, ::7, ::5] = invalid
    decoded = read_frames(encode(depth, options=f"-qp 60 {options}"))
    assert (decoded != depth).any()
    assert_array_equal(decoded == invalid, depth == invalid)


@pytest.mark.parametrize("options", ["", "-qp 30", "-b:v 60k", f"{GUIDE} -qp 30"])
def test_threads_change_neither_the_stream_nor_the_pictures(options):
    write_frames("in.nut", synthetic_depth(3, 96, 128))
    results = []
    for threads in (1, 3):
        ffmpeg(f"-i in.nut {options} -c:v segdepth -slices 4 -threads {threads} -bitexact coded.nut")
        finish("in.nut", f"-filter_complex_threads {threads} -threads {threads} -i coded.nut", "[0][1]segdepthrecon")
        results.append((open("coded.nut", "rb").read(), read_frames("finished.nut").tobytes()))
    assert results[0] == results[1]


def busy_clip(count):
    """Moving, noisy scenes that change every three and a bit seconds at 15 frames a second, with a still stretch."""
    scenes = np.concatenate([synthetic_depth(50, 48, 32, seed=seed) for seed in range(3)])
    noise = np.random.default_rng(0).integers(0, 6, scenes.shape, np.uint8)
    depth = scenes + noise
    depth[60:75] = depth[60]
    return depth[:count]


@pytest.mark.parametrize("rate, options", [(12000, ""), (10000, "-g 2"), (8000, "-g 140")])
def test_the_bit_rate_lands_within_five_percent_over_ten_seconds(rate, options):
    encode(busy_clip(150), options=f"-b:v {rate} -preset fast {options}", rate=15)
    assert_allclose(sum(packet_sizes("coded.mkv")) * 8 / 10, rate, rtol=0.05)


def test_the_bit_rate_follows_timestamps_not_the_stated_frame_rate():
    """It stops before the still stretch. A clip that ends just after it ends in the burst that spends its savings."""
    seconds = np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, 60)) / 6
    write_timed("in.nut", busy_clip(60), seconds)
    ffmpeg("-i in.nut", KEEP_TIMES, "-c:v segdepth -b:v 10000 -preset fast coded.mkv")
    assert_allclose(sum(packet_sizes("coded.mkv")) * 8 / seconds[-1], 10000, rtol=0.05)


def test_max_error_wins_over_a_bit_rate_that_is_too_low():
    depth = busy_clip(40)
    write_frames("in.nut", depth)
    log = ffmpeg("-i in.nut -c:v segdepth -b:v 2000 -max_error 1 -preset fast out.mkv").stderr
    assert log.count("too low to hold") == 1
    assert np.abs(read_frames("out.mkv").astype(int) - depth).max() == 1


def test_tags_account_for_the_packet():
    encode(synthetic_depth(2), options="-qp 34")
    for frame, size in zip(tags("coded.mkv"), packet_sizes("coded.mkv"), strict=True):
        assert (frame["qp"], frame["guided"], frame["guided_bits"], frame["method"]) == ("34", "0", "0", "auto")
        assert 4 <= size - sum(int(frame[f"{stage}_bits"]) for stage in ("partition", "surface", "residual")) / 8 < 16


def test_tags_tell_what_the_guided_layer_costs():
    depth, colour = ragged_scene(1)
    encode_guided(write_frames("depth.nut", depth), write_frames("colour.nut", colour), "both.nut")
    ffmpeg("-i both.nut -map 0:v:1 -c copy -bsf:v segdepth_layers base.nut")
    frame = tags("both.nut", "v:1")[0]
    assert (frame["qp"], frame["guided"], frame["method"]) == ("34", "1", "quadtree")
    assert packet_sizes("both.nut", "v:1")[0] - packet_sizes("base.nut")[0] - int(frame["guided_bits"]) / 8 in (5, 6)


def two_planes():
    y, x = np.mgrid[:48, :64]
    return np.where(x < 40, 30 + x + y, 250 - 2 * y).astype(np.uint8)[None], x < 40


def test_regions_are_listed_labelled_and_drawn():
    depth, left = two_planes()
    encode(depth, options="-qp 30")
    listed = tags("coded.mkv", options="-list_regions 1")[0]
    ffmpeg("-draw labels -i coded.mkv -c:v rawvideo labels.nut")
    labels = read_frames("labels.nut")[0]
    assert listed["regions"] == "2"
    assert_array_equal(labels == labels[0, 0], left)

    for label, area, plane in ((labels[0, 0], 40 * 48, (30, 1, 1)), (labels[0, -1], 24 * 48, (250, 0, -2))):
        fields = dict(field.split("=") for field in listed[f"region.{label}"].split())
        assert int(fields["area"]) == area
        assert_allclose([float(c) for c in fields["c"].split(",")][:3], plane, rtol=0.03, atol=0.05)

    ffmpeg("-draw partition -i coded.mkv -c:v rawvideo drawn.nut")
    assert set(np.nonzero(read_frames("drawn.nut") != read_frames("coded.mkv"))[2]) == {39}


def test_finished_regions_follow_the_finished_picture():
    depth, colour = guidable_still()
    write_frames("colour.mkv", colour, options="-c:v ffv1")
    encode_guided(write_frames("depth.nut", depth), "colour.mkv", options="-method:v:1 auto -preset:v:1 medium")
    assert guided_frames() == [0]
    graph = "[0:v:1][0:v:0]segdepthrecon"
    assert "-export_regions 1" in finish(graph=f"{graph}=draw=labels", check=False).stderr

    labels = finished_frames(before="-export_regions 1", graph=f"{graph}=draw=labels")
    impure = sum(np.bincount(depth[labels == label] > 150, minlength=2).min() for label in np.unique(labels))
    assert impure < 0.02 * depth.size

    log = finish(before="-v info -export_regions 1", graph=f"{graph}=list_regions=1,showinfo,metadata=print").stderr
    assert "segdepth regions" in log and f"segdepth.region.{labels.max()}=" in log
