# SPDX-License-Identifier: LGPL-2.1-or-later
"""encode and decode, and the numcodecs codec."""
import base64
import pickle
import subprocess
import sys
import threading
import zlib

import numpy as np
import pytest
import zarr
from samples import floats, same, sensor

import segdepth
from segdepth.codec import Codec


@pytest.mark.parametrize("dtype", ["u1", "<u2", ">u2", "i2", ">i4", "u4", "i8", "f2", "<f4", ">f4", "f8"])
def test_every_type_comes_back_exactly(dtype):
    array = (sensor(2) % 251).astype(dtype)
    back = segdepth.decode(segdepth.encode(array))
    assert back.dtype == array.dtype and same(back, array)


@pytest.mark.parametrize("view", [
    lambda a: a[0], lambda a: a[::-1, ::-2, 1::3], lambda a: a[0].T, np.asfortranarray, lambda a: a[None, :, :1, :1],
    lambda a: np.broadcast_to(a[0, 0], (3, 64)), lambda a: a[0].tolist(),
    lambda a: np.frombuffer(b"." + a.tobytes(), a.dtype, offset=1).reshape(a.shape)])
def test_any_layout_works(view):
    array = view(sensor(3))
    assert same(segdepth.decode(memoryview(segdepth.encode(array))), np.asarray(array))


def test_floats_keep_every_bit():
    assert segdepth.decode(segdepth.encode(floats())).tobytes() == floats().tobytes()


def test_integers_beyond_16_bits_are_exact():
    array = sensor(1).astype(np.int32) * 100 - 16
    assert same(segdepth.decode(segdepth.encode(array)), array)


@pytest.mark.parametrize("options, bound", [
    ({"max_error": 3}, lambda depth: 3),
    ({"tolerance": "1%"}, lambda depth: depth / 100),
    ({"tolerance": "2mm+0.5%", "depth_unit": 0.001}, lambda depth: 2 + depth / 200),
    ({"qp": 40, "max_error": 9, "preset": "medium", "self_check": True}, lambda depth: 9)])
def test_bounds_hold_and_holes_stay(options, bound):
    depth = sensor(2)
    data = segdepth.encode(depth, **options)
    back = segdepth.decode(data)
    assert (np.abs(back.astype(int) - depth) <= bound(depth)).all() and same(back == 0, depth == 0)
    assert len(data) < 0.8 * len(segdepth.encode(depth))


def test_several_values_may_mean_no_reading():
    depth = sensor(1)
    depth[0, 20:22] = 65535
    depth[0, 22] = 65533
    back = segdepth.decode(segdepth.encode(depth, max_error=5, invalid=(0, 65535)))
    assert same(back == 65535, depth == 65535) and same(back == 0, depth == 0)


def test_doubles_are_rounded_only_if_loss_is_asked_for():
    depth = sensor(1) / 997
    with pytest.raises(segdepth.ArgumentError, match="float64 value .* would change"):
        segdepth.encode(depth)
    assert np.abs(segdepth.decode(segdepth.encode(depth, depth_step=0.002)) - depth).max() < 0.00101


@pytest.mark.parametrize("array, options, message", [
    (np.zeros(5, "u2"), {}, "a row and a column"),
    (np.zeros((0, 4, 4), "u2"), {}, "a row and a column"),
    (np.zeros((4, 4), complex), {}, "not complex128"),
    (np.ma.masked_equal(np.eye(4), 0), {}, "mask"),
    (np.full((4, 4), 2 ** 53 + 1), {}, "would change"),
    (np.zeros((1, 9000), "u2"), {}, "8192"),
    (np.full((4, 4), 5000, "u2"), {"bit_depth": 12}, "5000"),
    (np.zeros((4, 4), "u1"), {"bit_depth": 12}, "`bit_depth`"),
    (np.zeros((4, 4), "u2"), {"max_error": 1.5}, "`max_error` cannot be 1.5"),
    (np.zeros((4, 4), "u2"), {"max_error": -1}, "negative"),
    (np.zeros((4, 4), "u2"), {"qp": 2 ** 40}, "`qp`"),
    (np.zeros((4, 4), "u2"), {"preset": "quick"}, "one of fast, medium"),
    (np.zeros((4, 4), "u2"), {"tolerance": "2mm"}, "`depth_unit`")])
def test_bad_input_is_named(array, options, message):
    with pytest.raises(segdepth.Error, match=message) as caught:
        segdepth.encode(array, **options)
    assert isinstance(caught.value, ValueError)


def test_a_misspelt_option_is_named():
    with pytest.raises(TypeError, match="try max_error"):
        segdepth.encode(sensor(1), maxerror=1)


def test_the_librarys_warnings_are_pythons():
    with pytest.warns(segdepth.SegdepthWarning, match="lossless") as caught:
        segdepth.encode(sensor(1), qp=30, max_error=0)
    assert caught[0].filename == __file__


def test_damage_is_an_error_even_behind_a_right_crc():
    array = sensor(2)[:, :8, :8]
    data = segdepth.encode(array)
    for place in range(len(data)):
        flipped = data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1:]
        for damaged in (data[:place], flipped):
            with pytest.raises(segdepth.DamagedError):
                segdepth.decode(damaged)
        try:
            back = segdepth.decode(flipped[:-4] + zlib.crc32(flipped[:-4]).to_bytes(4, "little"))
        except segdepth.Error:
            continue
        assert same(back, array)


def test_stored_arrays_stay_readable():
    stored = base64.b64decode("U0dEQQE+dTIAQwMCAAAAAwAAAAQAAAAKAAAAU0QBAgQDARAAAA8AAAAAcAGDfRAyVHaYurtRhEYPAAAA"
                              "AXABw34QMlR2mLonpXqjJtp4dA==")
    assert same(segdepth.decode(stored), np.arange(1000, 1024, dtype=">u2").reshape(2, 3, 4))


def test_other_threads_run_during_a_call():
    """The switch interval is so long that this thread gets its turn only if the other gives up the GIL."""
    from segdepth.coders import Encoder
    frame = np.tile(sensor(1)[0], (8, 8))
    encoder, finished = Encoder(frame.shape, frame.dtype, {"preset": "medium", "threads": 1}), []
    worker = threading.Thread(target=lambda: finished.append([encoder.encode(frame, time) for time in range(3)]))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        ran_meanwhile = not finished
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert ran_meanwhile and finished


@pytest.mark.parametrize("order, dtype", [("C", "<u2"), ("F", ">u2"), ("C", "f4")])
def test_zarr_stores_and_reads_parts(order, dtype):
    depth = sensor().astype(dtype)
    stored = zarr.open("d.zarr", "w", shape=depth.shape, chunks=(2, 32, 48), dtype=dtype, order=order,
                       compressor=Codec())
    stored[:] = depth
    stored[1, :3] = depth[1, :3] = 7
    reopened = zarr.open("d.zarr", "r")
    assert same(reopened[:], depth) and same(reopened[:2, :32, :48], depth[:2, :32, :48])


def test_the_codec_is_found_without_an_import():
    zarr.array(sensor(), store="d.zarr", compressor=pickle.loads(pickle.dumps(Codec(preset="medium"))))
    script = "import zarr; z = zarr.open('d.zarr'); print(z.compressor, z[:].sum())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == \
        f"Codec(preset='medium') {sensor().sum()}\n"
