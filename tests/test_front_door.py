"""`import olg` is all that a script needs, wherever it is run."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import experiments
import olg

ROOT = Path(__file__).parents[1]
LOAD = "import olg; print(olg.load_scenario('crisis').name)"


def python(*arguments, folder=ROOT):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def test_it_has_every_public_name_of_experiments_and_the_errors():
    assert all(getattr(olg, name) is getattr(experiments, name) for name in experiments.__all__)
    assert {*experiments.__all__, "InputError", "__version__"} <= set(dir(olg))
    for error in (olg.NoEquilibriumError, olg.CalibrationError, olg.UnidentifiedError):
        assert issubclass(error, olg.SolveError) and issubclass(error, olg.OlgError)
    with pytest.raises(olg.InputError):
        olg.run("crises")
    assert not hasattr(olg, "runn")


def test_importing_it_and_asking_its_version_loads_nothing_heavy():
    done = python("-c", "import olg, sys; print(olg.__version__, {'numpy', 'experiments'} & set(sys.modules))")
    assert done.stdout == f"{olg.__version__} set()\n"
    assert python("-m", "experiments", "--version").stdout == f"olg {olg.__version__}\n"


@pytest.mark.parametrize("name", ["experiments", "calibration", "demography"])
@pytest.mark.parametrize("is_the_script", [False, True])
def test_a_users_file_of_one_of_our_names_is_named_and_not_run(tmp_path, name, is_the_script):
    (tmp_path / f"{name}.py").write_text(f"print('mine')\n{LOAD}")
    done = python(f"{name}.py", folder=tmp_path) if is_the_script else python("-c", LOAD, folder=tmp_path)
    assert done.stdout == "mine\n" * is_the_script
    assert f'{name}.py hides the package "{name}"' in done.stderr and f"my_{name}.py" in done.stderr


def test_what_does_not_need_the_hidden_package_still_works(tmp_path):
    for name in ("experiments", "calibration", "demography"):
        (tmp_path / f"{name}.py").touch()
    done = python("-c", "import demography, olg; print(olg.load_results.__name__); olg.record", folder=tmp_path)
    assert done.stdout == "load_results\n" and "demography.py hides" in done.stderr


def test_a_users_folders_of_those_names_do_no_harm(tmp_path):
    """An editable install is found only after everything on the path, so that is imitated."""
    for name in ("experiments", "calibration", "demography"):
        (tmp_path / name).mkdir()
    script = f"import olg, sys; sys.path = [it for it in sys.path if it != {str(ROOT)!r}]; {LOAD}"
    assert python("-c", script, folder=tmp_path).stdout == "crisis\n"
