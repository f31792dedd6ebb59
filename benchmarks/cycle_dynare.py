"""Runs an exported model in Dynare under Octave, for the benchmarks and the optional comparison tests."""

import os
import shutil
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

from scipy.io import loadmat, savemat

from business_cycle import Model, Scenario, dynare_text
from olg_support.arrays import Floats

MISSING = "Dynare under Octave was not found (Debian: apt install dynare)."
_OCTAVE = ("octave-cli", "--quiet", "--no-history", "--eval")


@cache
def is_available() -> bool:
    if shutil.which(_OCTAVE[0]) is None:
        return False
    return subprocess.run([*_OCTAVE, "exit(exist('dynare') != 2)"], capture_output=True, check=False).returncode == 0


def run_dynare(scenario: Scenario | Model, afterwards: str, model_options: str = "") -> dict[str, Any]:
    """Run the exported file, then the Octave code `afterwards`, and return the struct `found` that it fills."""
    opening = f"model({model_options});" if model_options else "model;"
    return run_model_file(dynare_text(scenario).replace("\nmodel;", f"\n{opening}"), afterwards)


def run_model_file(text: str, afterwards: str, sample: dict[str, Floats] | None = None) -> dict[str, Any]:
    """The same for any model file, which can read the series of `sample` from sample.mat."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "exported.mod").write_text(text)
        if sample:
            savemat(Path(folder) / "sample.mat", sample, oned_as="column")
        script = f"dynare exported nolog\n{afterwards}\nsave('-v6', 'found.mat', 'found');"
        one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(
            [*_OCTAVE, script], cwd=folder, env=one_thread, capture_output=True, text=True, check=False
        )
        if not (Path(folder) / "found.mat").exists():
            raise RuntimeError(f"Dynare failed:\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}")
        return dict(loadmat(Path(folder) / "found.mat", simplify_cells=True)["found"])
