# SPDX-License-Identifier: LGPL-2.1-or-later
"""depthrefine as a user runs it."""
import numpy as np
import pytest

from harness import colour_of, ffmpeg, ffmpeg_error, read_frames, synthetic_depth, write_frames


def refine(options, depth, colour, flags=""):
    # NUT has no tag for raw floats.
    suffix, codec = ("pfm", "-update 1") if depth.dtype == np.float32 else ("nut", "-c:v rawvideo")
    write_frames(f"depth.{suffix}", depth, options=codec)
    write_frames("colour.nut", colour)
    ffmpeg(flags, f"-i depth.{suffix} -i colour.nut -filter_complex depthrefine={options}", codec, f"out.{suffix}")
    return read_frames(f"out.{suffix}")


def wrong(depth, truth):
    return np.count_nonzero(np.abs(depth.astype(float) - truth) > truth.max() / 50)


@pytest.mark.parametrize("dtype, scale", [(np.uint8, 1), (np.uint16, 200), (np.float32, 0.37)])
def test_enlarging_follows_the_colour_and_invents_no_value(dtype, scale):
    truth = (synthetic_depth(1, 128, 96) * float(scale)).astype(dtype)
    small = truth[:, 2::4, 2::4]
    out = refine("mode=select", small, colour_of(truth))
    assert out.dtype == dtype and np.isin(out, small).all()
    assert wrong(out, truth) < wrong(small.repeat(4, 1).repeat(4, 2), truth) / 2


@pytest.mark.parametrize("dtype, scale", [(np.uint8, 1), (np.uint16, 200), (np.float32, 0.37)])
def test_multilateral_smooths_only_near_edges(dtype, scale):
    truth = np.where(np.arange(64) < 32, 100, 200) * np.ones((1, 48, 1))
    noisy = ((truth + np.random.default_rng(0).integers(-1, 2, truth.shape)) * scale).astype(dtype)
    out = refine(f"mode=multilateral:threshold={10 * scale}", noisy, colour_of(truth))
    near = np.abs(np.arange(64) - 31.5) < 3
    assert np.array_equal(out[..., ~near], noisy[..., ~near])
    assert np.abs(out / scale - truth)[..., near].mean() < 0.3


@pytest.mark.parametrize("dtype, hole", [(np.uint16, 0), (np.float32, np.inf)])
@pytest.mark.parametrize("mode", ["select", "multilateral"])
def test_holes_stay_unless_filled(dtype, hole, mode):
    truth = synthetic_depth(1, bits=16).astype(dtype)
    depth = truth.copy()
    depth[:, 20:26, 8:56] = hole
    assert np.array_equal(refine(f"mode={mode}", depth, colour_of(truth)) == hole, depth == hole)
    filled = refine(f"mode={mode}:fill=1", depth, colour_of(truth))
    assert not (filled == hole).any() and wrong(filled, truth) < 60


def test_each_setting_has_an_effect_but_threads_have_none():
    truth = synthetic_depth(1)
    depth, colour = np.roll(truth, 1, 2), colour_of(truth)
    settings = ["mode=select", "radius=1", "sigma_space=1", "sigma_color=300", "threshold=250", "mode=multilateral",
                "mode=multilateral:sigma_depth=200"]
    results = [refine(setting, depth, colour, "-filter_complex_threads 1") for setting in settings]
    assert len({result.tobytes() for result in results}) == len(settings)
    assert wrong(results[0], truth) < wrong(depth, truth) / 2
    assert np.array_equal(results[0], refine(settings[0], depth, colour, "-filter_complex_threads 3"))


@pytest.mark.parametrize("options, cause", [("sigma_depth=3", "only with mode=multilateral"),
                                            ("invalid=300", "does not fit the depth's 8 bits")])
def test_errors_name_their_cause(options, cause):
    source = "-f lavfi -i color=gray:s=64x48:d=0.04,format=gray"
    assert cause in ffmpeg_error(source, source, f"-filter_complex depthrefine={options} -f null -").replace("`", "")
