import shutil
import subprocess
import sys
import tomllib

import pandas as pd
import pytest

from tubelab.cli import main
from tubelab_rig.experiments.catalog import STUDY_OF


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch, examples):
    monkeypatch.chdir(tmp_path)
    shutil.copy(examples / "heated-tube.csv", "mine.csv")


@pytest.fixture
def no_charts(monkeypatch):
    """For tests of the folder's bookkeeping, whose time would all go into drawing."""
    monkeypatch.setattr("tubelab_rig.report.charts", lambda _: {})


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_import_nothing_heavy(flag, repository):
    version = tomllib.loads((repository / "pyproject.toml").read_text())["project"]["version"]
    command = [sys.executable, "-X", "importtime", "-m", "tubelab", flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert ("reduce" if flag == "--help" else f"tubelab {version}\n") in done.stdout
    assert not [
        name for name in ("CoolProp", "papermill", "pandas", "numpy") if name in done.stderr
    ]


@pytest.mark.parametrize("experiment", STUDY_OF)
@pytest.mark.usefixtures("quick_fonts")
def test_a_newcomers_first_steps(experiment, tmp_path, capsys):
    assert main(["rig", experiment, "--out", "rig.toml"]) == 0
    assert main(["simulate", experiment, "--out", "runs.csv"]) == 0
    assert main(["inspect", "runs.csv"]) == 0
    assert main(["reduce", experiment, "runs.csv", "--rig", "rig.toml", "--draws", "1000"]) == 0
    out = tmp_path / "results" / experiment
    assert {"results.csv", "budget.csv", "monte_carlo.csv"} < contents(out).keys()
    assert list(out.glob("*.png"))
    assert set(pd.read_csv(out / "results.csv")["source"]) == {"simulated"}
    assert "0 flagged" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reduce heated_tube mine.csv", "Did you mean 'heated-tube'"),
        ("reduce heated-tube absent.csv", "absent.csv"),
        ("reduce heated-tube mine.csv --rig absent.toml", "absent.toml"),
        ("reduce boiling-tube mine.csv", "mass_flow"),
        ("reduce heated-tube mine.csv --draws 5", "from 1,000"),
        ("reduce heated-tube mine.csv --out mine.csv", "Cannot write"),
        ("rig heated-tube --out mine.csv", "exists already"),
        ("figures entropy -p speed 1", "Unknown parameter"),
    ],
)
def test_a_mistake_exits_2_with_one_message(arguments, message, capsys):
    assert main(arguments.split()) == 2
    error = capsys.readouterr().err
    assert message in error
    assert error.count("\n") == 1


def test_labels_stay_text_in_tables_and_plots(tmp_path):
    labels = ["=SUM(A1:A9)", r"_cost $\bad{$ a_b"]
    pd.read_csv("mine.csv").assign(run=labels).to_csv("labelled.csv", index=False)
    assert main(["reduce", "heated-tube", "labelled.csv", "--out", "out"]) == 0
    for name in ("results", "budget", "monte_carlo"):
        assert list(pd.read_csv(f"out/{name}.csv")["run"].unique()) == [f"'{labels[0]}", labels[1]]


@pytest.mark.usefixtures("no_charts")
def test_inputs_are_never_overwritten(tmp_path):
    shutil.copy("mine.csv", "results.csv")
    before = contents(tmp_path)
    assert main(["reduce", "heated-tube", "results.csv", "--out", "."]) == 2
    assert contents(tmp_path) == before


@pytest.mark.usefixtures("no_charts")
def test_a_new_reduction_replaces_the_old_one_only_if_it_succeeds(tmp_path):
    command = ["reduce", "heated-tube", "mine.csv", "--out", "out"]
    main(command)
    (tmp_path / "out/notes.txt").write_text("mine")
    before = contents(tmp_path / "out")
    pd.read_csv("mine.csv").assign(**{"flow [L/h]": 0}).to_csv("dry.csv", index=False)
    assert main(["reduce", "heated-tube", "dry.csv", "--out", "out"]) == 2
    assert contents(tmp_path / "out") == before
    main([*command, "--draws", "0"])
    assert before.keys() - contents(tmp_path / "out").keys() == {"monte_carlo.csv"}


@pytest.mark.usefixtures("quick_fonts")
def test_a_log_is_averaged_and_its_stretches_shown(tmp_path, monkeypatch):
    monkeypatch.setattr("tubelab_rig.charts.heated_tube.charts", lambda _: {})
    log = pd.read_csv("mine.csv").loc[[0] * 600 + [1] * 600]
    log.insert(0, "time [s]", range(1200))
    log.to_csv("log.csv", index=False)
    for how in (["--steady"], ["--window", "0", "500", "--window", "12 min", "19 min"]):
        assert main(["reduce", "heated-tube", "log.csv", "--out", "out", *how]) == 0
        h = pd.read_csv("out/results.csv")["h_W_m2K"]
        assert [h[0], h[10]] == pytest.approx([779.13, 555.52], rel=0.005)
        assert (tmp_path / "out/stretches.png").exists()


@pytest.mark.usefixtures("no_charts")
def test_editing_the_summary_removes_no_file_and_keeps_none_stale(tmp_path):
    command = ["reduce", "heated-tube", "mine.csv", "--out", "out", "--draws"]
    main([*command, "1000"])
    (tmp_path / "out/fit.csv").write_text("mine")
    (tmp_path / "out/summary.txt").write_text("Files: fit.csv\n")
    main([*command, "0"])
    assert {"fit.csv", "monte_carlo.csv"} & contents(tmp_path / "out").keys() == {"fit.csv"}


@pytest.mark.usefixtures("no_charts")
def test_results_without_a_manifest_stay_and_are_named(tmp_path, capsys):
    (tmp_path / "out").mkdir()
    for name in ("summary.txt", "results.csv", "monte_carlo.csv"):
        (tmp_path / "out" / name).write_text("earlier")
    main(["reduce", "heated-tube", "mine.csv", "--out", "out", "--draws", "0"])
    assert "left as they were: monte_carlo.csv\n" in capsys.readouterr().out
    assert (tmp_path / "out/monte_carlo.csv").read_text() == "earlier"
