"""A digest of content that is the same in every process."""

from collections.abc import Mapping
from hashlib import sha256

import numpy as np


def fingerprint(*parts: object) -> str:
    return sha256(_canonical(parts).encode()).hexdigest()


def _canonical(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key!r}:{_canonical(value[key])}" for key in sorted(value)) + "}"
    if isinstance(value, tuple | list):
        return "[" + ",".join(map(_canonical, value)) + "]"
    if isinstance(value, np.ndarray):
        return f"{value.shape}{sha256(np.ascontiguousarray(value, dtype='<f8').data).hexdigest()}"
    return getattr(value, "fingerprint", None) or repr(value)
