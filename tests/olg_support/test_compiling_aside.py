import os
import subprocess
import sys

import pytest

from olg_support.threads import usable_cores

MODULE = """
from olg_support.compilation import kernel
@kernel
def double(x):
    return 2 * x
"""
PROGRAM = """
import sys
from olg_support.compiling_aside import finish_compiling, start_compiling
from tiny import double
sys.executable = {executable!r}
start_compiling(double, 1.0)
finish_compiling(double)
print(double(2.0), len(double.stats.cache_hits))
"""


@pytest.mark.skipif(usable_cores() < 2, reason="needs a second core")
@pytest.mark.parametrize(("executable", "loaded"), [(sys.executable, 1), ("no-such-python", 0)])
def test_another_process_compiles_the_kernel_or_else_this_one(tmp_path, executable, loaded):
    (tmp_path / "tiny.py").write_text(MODULE)
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"OLG_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": paths}
    command = [sys.executable, "-c", PROGRAM.format(executable=executable)]
    assert subprocess.check_output(command, env=environment, text=True).split() == ["4.0", str(loaded)]
