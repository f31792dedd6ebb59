"""What we hand to HDF5 ready-made must be what it would have made itself."""

import io
import struct
import zlib

import h5py
import numpy as np
import pandas as pd
import pytest

from olg_support.hdf5 import add_attributes, read_frame, write_frame
from olg_support.hdf5_packing import fletcher32, write_packed

NOISE = np.random.default_rng(0).normal(size=(21, 50, 30))


@pytest.fixture
def file():
    with h5py.File(io.BytesIO(), "w", rdcc_nbytes=0) as opened:
        yield opened


@pytest.mark.parametrize(
    "values",
    [
        NOISE, NOISE * (NOISE > 1), np.zeros((3, 2, 1)), NOISE[:, ::2].T, NOISE.reshape(3, 7, 50, 30), NOISE[0],
        np.resize([np.nan, -0.0, np.inf, 5e-324], (9, 5, 3)), NOISE.astype("f4"), NOISE.astype(">f8"),
    ],
    ids=["dense", "sparse", "zeros", "strided", "four axes", "two axes", "special", "single", "big-endian"],
)  # fmt: skip
@pytest.mark.parametrize("by_zlib", [False, True])
def test_packed_arrays_read_back_bit_for_bit_under_the_usual_filters(file, values, by_zlib, monkeypatch):
    if by_zlib:
        monkeypatch.setattr("olg_support.hdf5_packing._deflate", zlib.compress)
    dataset = write_packed(file, "packed", values)
    assert dataset[()].tobytes() == values.tobytes()
    assert (dataset.compression, dataset.shuffle, dataset.fletcher32) == ("gzip", True, True)


def test_zeros_take_no_room(file):
    assert write_packed(file, "packed", NOISE * (np.arange(50) < 2)[:, None]).id.get_storage_size() < NOISE.nbytes / 10


@pytest.mark.parametrize(
    "content",
    [bytes(6), b"\xff\xff", b"\xff" * 3_000_001, struct.pack(">HH", 65534, 1), b"\x01", NOISE.tobytes()],
    ids=["zeros", "the modulus", "long and odd", "sums to the modulus", "one byte", "noise"],
)
def test_the_checksum_is_that_of_hdf5(file, content):
    dataset = file.create_dataset("own", data=np.frombuffer(content, "u1"), chunks=(len(content),), fletcher32=True)
    assert dataset.id.read_direct_chunk((0,))[1][-4:] == fletcher32(content)


def test_attributes_have_the_types_that_h5py_gives(file):
    given = {"text": "años", "empty": "", "whole": 3, "real": 0.1, "switch": True}
    ours, theirs = file.create_group("ours"), file.create_group("theirs")
    add_attributes(ours.id, given)
    theirs.attrs.update(given)
    assert dict(ours.attrs) == given
    assert all(ours.attrs.get_id(key).get_type() == theirs.attrs.get_id(key).get_type() for key in given)


def test_a_frame_of_every_kind_of_column_reads_back(file):
    frame = pd.DataFrame({"a/b": [0.5, np.nan], "año": [1, 2], "passed": [True, False], "text": ["é", ""]})
    pd.testing.assert_frame_equal(read_frame(write_frame(file, "table", frame)), frame)
    assert read_frame(write_frame(file, "empty", frame[:0])).shape == (0, 4)
