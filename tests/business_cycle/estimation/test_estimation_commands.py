"""The commands, on MEDEA with a few free parameters and simulated data."""

import shutil
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest

import business_cycle as bc
from business_cycle import estimation, medea
from business_cycle.estimation import findings
from business_cycle.estimation.storage import load_findings
from business_cycle.medea.parameters import TABLE_2
from experiments.cli.main import main
from olg_support.errors import InputError

VERSION_1 = Path(__file__).with_name("estimate-v1.h5")
FREE = ("thp", "sigA")
SAMPLING = ["--chains", "2", "--warmup", "200", "--searches", "1", "--thin", "4"]


def olg(*arguments):
    return main(["cycle", *map(str, arguments)])


def steps_done(path):
    with h5py.File(path) as file:
        return int(file["chains"].attrs["done"])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    values = bc.load_model("medea").parameter_values({"sigd": 0.05, "sigmu": 0.02})
    fixed = "\n".join(f"{name} = {values[name]}" for name in TABLE_2 if name not in FREE)
    (folder / "few.toml").write_text(f'model = "medea"\nvariant = "interior"\n[parameters]\n{fixed}\n')
    assert olg("simulate-data", folder / "few.toml", "--quarters", 20, "--out", folder / "data.csv") == 0
    return folder / "few.toml", folder / "data.csv"


def test_a_killed_run_resumes_to_the_same_chains(inputs, tmp_path, capsys):
    whole, killed = tmp_path / "whole.h5", tmp_path / "killed.h5"
    assert olg("estimate", *inputs, *SAMPLING, "--draws", 30, "--workers", 1, "--out", whole) == 0
    assert "Of 460 proposals, rejected" in capsys.readouterr().out
    options = ["--draws", "1000000", "--workers", "2", "--checkpoint-seconds", "0", "--out", killed]
    running = subprocess.Popen([sys.executable, "-m", "experiments", "cycle", "estimate", *inputs, *SAMPLING, *options])
    try:
        while not killed.exists() or steps_done(killed) < 400:
            assert running.poll() is None
            time.sleep(0.05)
    finally:
        running.kill()
        running.wait()
    assert olg("posterior", killed) == 0
    assert "UNFINISHED" in capsys.readouterr().out

    draws = steps_done(killed) - 200 + 30
    assert olg("resume", killed, "--draws", draws, "--workers", 1) == 0
    specification = estimation.read_specification(inputs[0])
    data, sampling = estimation.read_data(inputs[1], specification), estimation.Sampling(2, 200, draws, thin=4)
    uninterrupted = estimation.estimate(specification, data, sampling, searches=1, workers=1).chains
    # The short run stopped in the middle of a round.
    for resumed in (estimation.load_estimate(killed).chains, estimation.resume(whole, draws=draws, workers=1).chains):
        assert np.array_equal(resumed.positions, uninterrupted.positions)
        assert np.array_equal(resumed.accepted, uninterrupted.accepted)
        assert resumed.impossible == uninterrupted.impossible


def test_version_1_opens_whole_and_continues(tmp_path):
    stored = estimation.load_estimate(VERSION_1)
    assert stored.names == FREE
    assert stored.data.shape == (88, 9)
    assert stored.values.shape == (2, 10, 2)
    assert stored.notes == ("The data are from simulated.csv.",)
    assert stored.posterior.log_density(stored.mode.values)[0] == pytest.approx(stored.mode.log_density)
    longer = estimation.resume(shutil.copy(VERSION_1, tmp_path), draws=48, workers=1)
    assert longer.values.shape == (2, 12, 2)
    assert np.array_equal(longer.values[:, :10], stored.values)
    for too_late in (["--draws", 44], ["--warmup", 400]):
        assert olg("resume", tmp_path / VERSION_1.name, *too_late) == 2


def test_growth_splits_into_the_papers_groups_and_population_can_be_slowed():
    stored = estimation.load_estimate(VERSION_1)
    parts = estimation.decompose(stored, draws=3)
    assert list(parts) == ["productivity", "labour", "preferences", "policies", "foreign", "initial state", "data"]
    assert np.allclose(parts.iloc[:, :-1].sum(axis=1), stored.data["gyobs"], rtol=0, atol=1e-9)
    population = medea.slower_population(stored, draws=3).loc["gLobs", "counterfactual"]
    assert population["1997Q1":].mean() == pytest.approx(stored.data["gLobs"][:"1996Q4"].mean())
    assert [title[:8] for title in medea.beside_paper(stored)] == ["Table 2:", "Table 6:", "Table 7:", "Table 11"]


@pytest.mark.parametrize(
    ("arguments", "shape"),
    [
        (["shocks"], (88, 12)),
        (["decompose", "--series", "picobs", "--period", "1990Q1:1991T4"], (88, 9)),
        (["counterfactual", "e_g", "--scale", "0"], (9 * 88, 8)),
        (["forecast", "--quarters", "3"], (27, 6)),
        (["responses", "e_m", "--show", "y", "i"], (40, 6)),
    ],
)
def test_each_analysis_writes_its_table_and_repeats_the_warning(arguments, shape, tmp_path, capsys):
    command = [arguments[0], VERSION_1, *arguments[1:], "--draws", 2, "--out", tmp_path / "table.csv"]
    assert olg(*command) == 0
    assert pd.read_csv(tmp_path / "table.csv").shape == shape
    assert "CONVERGE" in capsys.readouterr().out
    assert olg(*command) == 2


def test_the_report_and_the_export(monkeypatch):
    pytest.importorskip("arviz")
    monkeypatch.setattr("olg_support.page.figure_bytes", lambda *_: b"")  # Rendering them all takes many seconds.
    monkeypatch.setattr(findings, "RESPONSE_DRAWS", 1)
    monkeypatch.setattr(findings, "responses", partial(findings.responses, variables=["y"]))
    page = bc.report_page(VERSION_1)
    assert '<p class="warning">NOT CONVERGED' in page.html()
    assert {"densities", "traces", "decomposition", "forecast", "responses-e_g"} <= set(page.figures)
    tables = bc.export_tables(VERSION_1)
    assert list(tables) == ["posterior", "draws", "data", "shocks", "decomposition", "forecast", "notes"]
    assert not tables["posterior"]["converged"].any()


def shown(path):
    """The page, with the numbers that its figures draw in place of their images, and the exported tables."""
    return bc.report_page(path).html(), {name: table.to_csv() for name, table in bc.export_tables(path).items()}


def drawn_numbers(figure, *_):
    return repr([line.get_xydata().tolist() for axes in figure.axes for line in axes.lines]).encode()


def test_stored_findings_give_the_same_report_without_solving(tmp_path, monkeypatch):
    monkeypatch.setattr("olg_support.page.figure_bytes", drawn_numbers)
    monkeypatch.setattr(findings, "responses", partial(findings.responses, variables=["y"]))
    path = Path(shutil.copy(VERSION_1, tmp_path))
    migrated = shown(path)
    assert "Table 11" in migrated[0]
    assert path.read_bytes() == VERSION_1.read_bytes()
    assert olg("resume", path, "--workers", 1) == 0

    for module in ("estimation.posterior", "medea.comparison"):
        monkeypatch.setattr(f"business_cycle.{module}.steady_state", lambda *_: pytest.fail("It solved the model."))
    assert shown(path) == migrated
    assert estimation.resume(path).chains.finished


def test_a_checkpoint_is_exported_and_stores_its_findings_when_it_finishes(tmp_path, monkeypatch):
    def refuse(estimate):
        raise InputError("Nothing to compare.")

    stored = estimation.load_estimate(VERSION_1)
    unfinished = replace(stored, chains=replace(stored.chains, sampling=replace(stored.chains.sampling, draws=44)))
    path = estimation.save_estimate(unfinished, tmp_path / "checkpoint.h5")
    pd.testing.assert_frame_equal(bc.export_tables(path)["forecast"], bc.export_tables(VERSION_1)["forecast"])
    with h5py.File(path) as file:
        assert "findings" not in file

    monkeypatch.setitem(findings.FINDINGS, "paper", refuse)
    finished = estimation.resume(path, workers=1)
    with h5py.File(path) as file:
        assert set(file["findings"]) == {"series", "responses"}
    pd.testing.assert_frame_equal(load_findings(path, finished, "series")["forecast"], estimation.forecast(finished))
    with pytest.raises(InputError, match="Nothing to compare"):
        load_findings(path, finished, "paper")


def test_another_built_in_model_is_estimated_from_a_file(tmp_path):
    (tmp_path / "matching.toml").write_text(
        'model = "matching"\n[priors]\nrhoA = { distribution = "beta", mean = 0.7, sd = 0.15 }\n'
        '[observables]\noutput = { expression = "log(Y)", demeaned = true }\n'
    )
    specification = estimation.read_specification(tmp_path / "matching.toml")
    data = estimation.simulate_data(specification, 400, {"rhoA": 0.5})
    assert abs(data["output"].mean()) < 0.01
    assert estimation.find_mode(specification, data, searches=1).values[0] == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[priors]\nhh = { distribution = "beta", mean = 0.5, sd = 0.1 }', 'no parameter "hh". Did you mean "h"?'),
        ('[priors]\nh = { distribution = "beta", mean = 70, sd = 1 }', "priors.h: the mean of a beta prior"),
        ('[priors]\nh = { distribution = "normal", mean = 70, sd = 1 }', "outside the parameter's range [0, 1)"),
        ('[priors]\nh = { distribution = "beta", mean = 0.5, std = 0.1 }', 'Did you mean "sd"?'),
        ('[priors]\nRbar = { distribution = "gamma", mean = 1.1, sd = 0.1 }', "Rbar is derived"),
        ('[observables]\ngiobs = "log(ii)"', '"ii" is not declared'),
        ("[observables]\ngyobs = { error = -1 }", "observables.gyobs: error is a standard deviation"),
        ('[groups]\na = ["e_A"]\nb = ["e_A"]', "e_A is in two groups"),
    ],
)
def test_a_bad_specification_is_named_and_writes_nothing(text, message, inputs, tmp_path, capsys):
    (tmp_path / "bad.toml").write_text(f'model = "medea"\n{text}\n')
    assert olg("estimate", tmp_path / "bad.toml", inputs[1], "--out", tmp_path / "out.h5") == 2
    error = capsys.readouterr().err
    assert "bad.toml: " in error
    assert message in error
    assert not (tmp_path / "out.h5").exists()
