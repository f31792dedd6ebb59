import os
import subprocess
import sys
from pathlib import Path

import pytest

NOTICE = "Compiling numerical kernels"
ROOT = Path(__file__).parents[2]


@pytest.fixture
def package(tmp_path):
    folder = tmp_path / "site" / "toy"
    folder.mkdir(parents=True)
    header = "from olg_support.compilation import kernel\n"
    (folder / "inner.py").write_text(header + "@kernel\ndef one():\n    return 1\n")
    (folder / "outer.py").write_text(header + "from toy.inner import one\n@kernel\ndef two():\n    return 2 * one()\n")
    return folder


def call(package, **environment):
    environment = {name: str(value) for name, value in environment.items()}
    done = subprocess.run(
        [sys.executable, "-B", "-c", "from toy.outer import two; print(two())"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(package.parent), str(ROOT)])} | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return int(done.stdout), done.stderr.count(NOTICE)


def test_kernels_compile_once_outside_the_package_and_again_when_a_callee_changes(package, tmp_path):
    cache = tmp_path / "cache"
    assert call(package, OLG_CACHE_DIR=cache) == (2, 1)
    assert call(package, OLG_CACHE_DIR=cache) == (2, 0)
    assert sorted(path.name for path in package.iterdir()) == ["inner.py", "outer.py"]
    inner = package / "inner.py"
    inner.write_text(inner.read_text().replace("return 1", "return 5"))
    assert call(package, OLG_CACHE_DIR=cache) == (10, 1)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_compiled_code_that_was_cut_short_is_compiled_again(package, tmp_path, suffix):
    cache = tmp_path / "cache"
    call(package, OLG_CACHE_DIR=cache)
    for path in cache.rglob(f"*.{suffix}"):
        path.write_bytes(path.read_bytes()[:-50])
    assert [call(package, OLG_CACHE_DIR=cache) for _ in range(2)] == [(2, 1), (2, 0)]


def test_a_cached_kernel_loads_without_the_compiler_and_another_still_compiles(package, tmp_path):
    """This rests on names private to Numba. Should they change, results stay right and only this test tells."""
    source = "import numpy as np\nfrom olg_support.compilation import kernel\n"
    (package / "arrays.py").write_text(source + "@kernel\ndef twice(x):\n    return np.full(3, x) * 2\n")

    def run(more=""):
        script = f"import sys, toy.arrays as a; print(a.twice(1), 'numba.np.linalg' in sys.modules{more})"
        paths = {"PYTHONPATH": os.pathsep.join([str(package.parent), str(ROOT)]), "OLG_CACHE_DIR": str(tmp_path / "c")}
        return subprocess.check_output([sys.executable, "-B", "-c", script], env=os.environ | paths, text=True)

    assert (run(), run(", a.twice(0.5)")) == ("[2 2 2] True\n", "[2 2 2] False [1. 1. 1.]\n")


@pytest.mark.skipif(sys.platform != "linux", reason="blocks the user's cache through XDG_CACHE_HOME")
def test_with_no_writable_cache_a_private_temporary_folder_serves(package, tmp_path):
    blocked = package / "inner.py" / "not-a-folder"
    environment = dict.fromkeys(("OLG_CACHE_DIR", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"), blocked) | {"TMPDIR": tmp_path}
    assert call(package, **environment) == (2, 1)
    assert call(package, **environment) == (2, 0)
    assert (tmp_path / f"olg-cache-{os.getuid()}").stat().st_mode & 0o777 == 0o700
