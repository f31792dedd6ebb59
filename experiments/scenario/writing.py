"""The TOML text of a scenario that was built in Python."""

from collections.abc import Mapping
from typing import Any

import tomli_w

from experiments.scenario.files import FileByAge, FileSeries


def toml_text(document: Mapping[str, Any]) -> str:
    return tomli_w.dumps(_plain(document))


def _plain(value: Any) -> Any:
    if isinstance(value, FileByAge | FileSeries):
        value = value.reference
    if isinstance(value, Mapping):
        return {str(key): _plain(entry) for key, entry in value.items()}
    return [_plain(entry) for entry in value] if isinstance(value, list | tuple) else value
