"""Arrays in HDF5, under the filters that every reader has: shuffle, gzip and Fletcher's checksum.

HDF5's own gzip would take a fifth of a command. ISA-L writes the same format five times as fast, so chunks are filtered
here and handed over ready.
"""

import struct
import zlib
from functools import partial

import h5py
import numpy as np

try:
    from isal import isal_zlib

    # This level does compress. The next two now and then give other bytes for the same input.
    _deflate = partial(isal_zlib.compress, level=0)
except ImportError:  # it is not built for every processor
    _deflate = partial(zlib.compress, level=1)

# The checksum turns damage into an error, not into wrong numbers.
_FILTERS = {"shuffle": True, "compression": "gzip", "compression_opts": 1, "fletcher32": True}


def write_packed(group: h5py.Group, name: str, values: np.ndarray) -> h5py.Dataset:
    """`values` has at least two axes, and is cut into chunks along the first."""
    rows = min(len(values), {2: len(values), 3: 8}.get(values.ndim, 1))
    dataset = group.create_dataset(name, values.shape, values.dtype, chunks=(rows, *values.shape[1:]), **_FILTERS)
    for start in range(0, len(values), rows):
        own = values[start : start + rows].ravel().view(np.uint8).reshape(-1, values.itemsize)
        shuffled = np.zeros((values.itemsize, rows * values[0].size), np.uint8)  # the last chunk is stored whole too
        shuffled[:, : len(own)] = own.T
        stream = _deflate(shuffled.data)
        dataset.id.write_direct_chunk((start, *[0] * (values.ndim - 1)), stream + fletcher32(stream))
    return dataset


def fletcher32(content: bytes) -> bytes:
    """As HDF5 appends it to a chunk. Both its sums lie between 1 and 65535, unless every byte is zero."""
    running = np.frombuffer(content + bytes(len(content) % 2), ">u2").astype(np.uint64).cumsum()
    parts = np.add.reduceat(running, np.arange(0, len(running), 4096))  # which cannot overflow
    return struct.pack("<HH", *(total and (total - 1) % 65535 + 1 for total in (int(running[-1]), sum(parts.tolist()))))
