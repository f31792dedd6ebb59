"""Arrays in HDF5, under the filters that every reader has: shuffle, gzip and Fletcher's checksum.

HDF5's own gzip would take a fifth of a command. ISA-L writes the same format five times as fast, so chunks are filtered
here and handed over ready.
"""

import struct
import zlib
from functools import partial
from itertools import accumulate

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
    padding = bytes(len(content) % 2)
    size = len(content) + len(padding)
    words = np.frombuffer(bytes(-size % 512) + content + padding, ">u2").astype(np.uint32).reshape(-1, 256)
    # The second sum counts the last word once, the one before it twice, and so on.
    rows, columns = words.sum(axis=1, dtype=np.uint32).tolist(), words.sum(axis=0, dtype=np.uint64)
    second = 256 * sum(accumulate(rows[:-1])) + sum(accumulate(columns.tolist()))
    return struct.pack("<HH", *(total and (total - 1) % 65535 + 1 for total in (sum(rows), second)))
