"""Compressed arrays of floats in HDF5, under the filters that every reader has: shuffle, gzip and Fletcher's checksum.

HDF5 filters on one core, and spends most of that time looking for patterns in last digits, which have none. So the
largest arrays are filtered here, and handed over chunk by chunk.
"""

import zlib
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np

from olg_support.arrays import Floats
from olg_support.threads import usable_cores

# The checksum turns damage into an error, not into wrong numbers.
_FILTERS = {"compression": "gzip", "compression_opts": 1, "shuffle": True, "fletcher32": True}
_ZLIB_HEADER = b"\x78\x01"
_MOST_THREADS = 4
_NOISY_BYTES = 6  # of a double's eight
_DENSE = 0.7  # the share of a chunk's numbers that differ from the one before, from which those bytes are just stored


def write_packed(group: h5py.Group, name: str, values: Floats) -> h5py.Dataset:
    """`values` has at least two axes, and is cut into chunks along the first."""
    rows = min(len(values), {2: len(values), 3: 8}.get(values.ndim, 1))
    layout = {"chunks": (rows, *values.shape[1:]), **_FILTERS}
    if values.ndim == 2 or values.dtype != "<f8":  # tables by year repeat their rows, which HDF5's search finds
        return group.create_dataset(name, data=values, **layout)
    dataset, starts = group.create_dataset(name, values.shape, values.dtype, **layout), range(0, len(values), rows)
    with ThreadPoolExecutor(min(usable_cores(), _MOST_THREADS)) as threads:
        chunks = threads.map(lambda start: _filtered(values[start : start + rows], rows), starts)
        for start, chunk in zip(starts, chunks, strict=True):
            dataset.id.write_direct_chunk((start, *[0] * (values.ndim - 1)), chunk)
    return dataset


def _filtered(values: Floats, rows: int) -> bytes:
    """A zlib stream (RFC 1950) of every number's first byte, then of every second one and so on, with its checksum."""
    numbers = np.zeros(rows * values[0].size)  # the last chunk is stored whole too
    numbers[: values.size] = values.ravel()
    shuffled = numbers.view(np.uint8).reshape(-1, 8).T.ravel().data
    noise = _NOISY_BYTES * len(numbers) * (np.count_nonzero(numbers[1:] != numbers[:-1]) > _DENSE * len(numbers))
    storing, packing = (zlib.compressobj(level, wbits=-15, strategy=zlib.Z_RLE) for level in (0, 1))
    stream = b"".join([
        _ZLIB_HEADER,
        storing.compress(shuffled[:noise]), storing.flush(zlib.Z_SYNC_FLUSH),
        packing.compress(shuffled[noise:]), packing.flush(),
        zlib.adler32(shuffled).to_bytes(4, "big"),
    ])  # fmt: skip
    return stream + fletcher32(stream)


def fletcher32(content: bytes) -> bytes:
    """As HDF5 appends it to a chunk. Both its sums lie between 1 and 65535, unless every byte is zero."""
    running = np.frombuffer(content + bytes(len(content) % 2), ">u2").astype(np.uint64).cumsum()
    blocks = np.add.reduceat(running, np.arange(0, len(running), 4096))  # whose sums cannot overflow
    sums = int(running[-1]), sum(blocks.tolist())
    return b"".join((total and (total - 1) % 65535 + 1).to_bytes(2, "little") for total in sums)
