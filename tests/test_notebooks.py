"""Notebooks, run in a real kernel of this interpreter."""

import base64
import json
import os
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


@pytest.fixture
def execute(tmp_path, monkeypatch):
    """Runs a notebook in an empty folder, and gives what each cell of code displays."""
    kernel = tmp_path / "kernels" / "this-python"
    kernel.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Python", "language": "python"}))
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def run(notebook):
        NotebookClient(notebook, kernel_name=kernel.name, resources={"metadata": {"path": tmp_path}}).execute()
        outputs = [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]
        # A display that fails does not stop the notebook.
        assert not [
            it for cell in outputs for it in cell if it.output_type == "error" or "Warning" in it.get("text", "")
        ]
        return [[it.data for it in cell if "data" in it] for cell in outputs]

    return run


def kind(shown):
    if "image/png" in shown:
        assert base64.b64decode(shown["image/png"]).startswith(b"\x89PNG")
        return "image"
    return "table" if "<table" in shown.get("text/html", "") else "text"


def test_the_example_is_stored_without_outputs_and_shows_tables_and_images(execute):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    cells = execute(notebook)
    assert [kind(shown) for [shown] in cells] == ["table", "table", "table", "image", "table", "image"]
    assert "Public debt" in cells[0][0]["text/html"] and "shift.retirement_age" in cells[1][0]["text/html"]


def test_a_figure_shows_once_with_and_without_pyplot(execute):
    sources = [
        "import olg, pickle, sys\nresult = olg.run('spain-2024')\nfigure = olg.plot(result, 'output')",
        "figure",
        "pickle.loads(pickle.dumps(figure))",
        "olg.draws('spain-2024', 2).figure('output')",
        "next(iter(olg.report_page(result).figures.values()))",
        "assert 'matplotlib.pyplot' not in sys.modules\nimport matplotlib.pyplot as plt\nplt.close(plt.figure())",
        "olg.plot(result, 'output')",
        "%matplotlib inline",
        "olg.plot(result, 'output')",
        "plt.plot([1, 2]);",
    ]
    cells = execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources]))
    assert [[kind(shown) for shown in cell] for cell in cells] == [
        ["image"] * n for n in (0, 1, 1, 1, 1, 0, 1, 0, 1, 1)
    ]
