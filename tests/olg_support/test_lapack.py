import subprocess
import sys


def test_the_routines_are_scipys_own_without_its_linear_algebra():
    """The module's name is private to SciPy. Should it change, results stay right and only this test tells."""
    script = """
import sys
from olg_support import lapack
assert "scipy.linalg" not in sys.modules
import scipy.linalg
assert lapack.dgbtrf is scipy.linalg.lapack.dgbtrf and scipy.linalg.solve([[2.0]], [1.0]) == 0.5
"""
    subprocess.run([sys.executable, "-c", script], check=True)
