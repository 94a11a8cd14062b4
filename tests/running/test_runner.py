import io
import re
import sys
import time
from multiprocessing.connection import wait
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
from PIL import Image
from pypdf import PdfReader

from tubelab import InputError
from tubelab.running import workers
from tubelab.running.runner import make_figures, plan


def test_parameters_get_their_types():
    given = [("twist_ratios", "[6, 7.5]"), ("stratification", "False"), ("velocity_m_s", "1")]
    jobs = {study.name: values for study, values in plan([], given)}
    assert jobs["twisted_tape"] == {"twist_ratios": [6.0, 7.5], "stratification": False}
    assert repr(jobs["entropy"]) == "{'velocity_m_s': 1.0}"
    assert "nanofluid" not in jobs
    assert plan(["entropy"], [("diameters_m", "0.02")])[0][1] == {"diameters_m": [0.02]}


@pytest.mark.parametrize(
    ("studies", "name", "value", "message"),
    [
        (["entrpy"], "velocity_m_s", "1", "Did you mean 'entropy'"),
        (["entropy"], "velocity", "1", "Did you mean 'velocity_m_s'"),
        (["entropy"], "velocity_m_s", "-1", "a number above 0"),
        (["entropy"], "velocity_m_s", "nan", "a number above 0"),
        (["entropy"], "velocity_m_s", "fast", "a number"),
        (["entropy"], "diameters_m", "[]", "a list of numbers"),
        (["entropy"], "output_dir", "x", "Unknown parameter"),
        (["twisted_tape"], "stratification", "maybe", "true or false"),
        (["twisted_tape"], "reynolds_basis", "other", "axial or empty_tube"),
        ([], "readings", "mine.csv", "one study"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(studies, name, value, message):
    with pytest.raises(InputError, match=message):
        plan(studies, [(name, value)])


@pytest.mark.parametrize("setting", [("flux_ratio", "3"), ("readings", "mine.csv")])
def test_a_changed_run_may_not_write_among_the_published_figures(repository, setting):
    with pytest.raises(InputError, match="published figures"):
        make_figures(["step_flux"], [setting], repository / "docs/../figures")


def test_a_changed_run_goes_elsewhere_and_judges_nothing(checkout):
    assert checkout.tubelab("figures", "first", "-p", "heights_m", "0.5,2")[0] == 0
    assert not (checkout.root / "figures").exists()
    folder = checkout.root / "results/figures/first"
    assert list(pd.read_csv(folder / "fig01.csv")["y_m"]) == [0.5, 2]
    assert list(pd.read_csv(folder / "claims.csv")["verdict"]) == ["not_checkable"]
    parameters = pd.read_csv(folder / "parameters.csv", index_col="name")
    assert dict(parameters.loc["heights_m"]) == {"value": "0.5, 2", "published": "1, 2"}
    assert "| heights_m | 0.5, 2 | 1, 2 |" in (folder.parent / "README.md").read_text()
    assert "heights_m = 0.5, 2" in PdfReader(folder / "fig01.pdf").pages[0].extract_text()


def test_a_failed_run_leaves_the_earlier_output_whole(checkout):
    command = "figures", "first", "--out", "out", "-p", "heights_m", "3,4"
    checkout.tubelab("figures", "first", "--out", "out")
    before = checkout.files("out")
    assert Path("first/fig01.pdf") in before

    status, output = checkout.tubelab(*command, "-p", "fail", "true")
    assert status == 1
    assert "notebooks/first.ipynb, cell 3: `ratio = 1 / (not fail)` failed: ZeroDivision" in output
    assert checkout.files("out") == before


def test_make_rebuilds_only_what_changed_and_gives_the_same_bytes(checkout):
    def make(*options):
        tools = f"BIN={Path(sys.executable).parent}", "ENVIRONMENT="
        status, output = checkout.run("make", "figures", *tools, *options)
        assert status == 0, output
        return output

    def rebuilt():
        return sorted(re.findall(r"\] (first|second):", make()))

    def stale_after_a_change_of(file):
        return re.findall("tubelab figures (.*)", make("--dry-run", f"--what-if={file}"))

    assert rebuilt() == ["first", "second"]
    before = checkout.files("figures")
    assert b"/FontFile2" in before[Path("first/fig01.pdf")], "TrueType, which journals ask for"
    assert rebuilt() == []
    assert stale_after_a_change_of("lib/tubelab/physics/tube.py") == ["second"]
    assert stale_after_a_change_of("data/first/claims.csv") == ["first"]
    assert stale_after_a_change_of("lib/tubelab/study.py") == ["first second"]
    (checkout.root / "figures/second/fig01.pdf").unlink()
    assert rebuilt() == ["second"]
    assert rebuilt() == []
    assert checkout.files("figures") == before


def test_a_picture_from_another_processor_stays_and_an_outdated_table_goes(checkout):
    checkout.tubelab("figures", "first")
    file = checkout.root / "figures/first/fig01.png"
    image = Image.open(io.BytesIO(file.read_bytes()))
    image.putpixel((0, 0), (254, 255, 255, 255))
    image.save(file)
    before = checkout.files("figures")
    (file.parent / "digitised.csv").write_text("figure\n")
    assert checkout.tubelab("figures", "first")[0] == 0
    assert checkout.files("figures") == before


def test_a_long_temporary_folder_does_no_harm(checkout, monkeypatch):
    folder = checkout.root / ("long" * 30)
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", None)
    status, output = checkout.tubelab("figures")
    assert status == 0, output
    assert len(output.splitlines()) == 3, output


def test_a_readers_magics_and_pyplot_run_and_a_warning_is_passed_on(checkout):
    file = checkout.root / "notebooks/first.ipynb"
    notebook = nbformat.read(file, 4)
    added = [
        "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()",
        "%time total = sum(heights_m)",
        "import warnings\nwarnings.warn(f'The total is {total}.')",
    ]
    notebook.cells += map(nbformat.v4.new_code_cell, added)
    nbformat.write(notebook, file)
    status, output = checkout.tubelab("figures", "first")
    assert status == 0 and "warning: The total is 3.0." in output, output


AS_ON_WINDOWS = """
from tubelab.running import runner, workers

workers._START = "spawn"
runner.make_figures(["first"])
"""


def test_a_worker_need_not_be_forked(checkout):
    status, output = checkout.run(sys.executable, "-c", AS_ON_WINDOWS)
    assert status == 0, output
    assert list(pd.read_csv(checkout.root / "figures/first/fig01.csv")["y_m"]) == [1, 2]


@pytest.mark.parametrize(
    ("cores", "at_once"), [(1, [1] * 5), (2, [1, 2, 2, 2, 3]), (4, [1, 2, 3, 4, 5])]
)
def test_a_worker_waits_for_a_core_unless_it_is_among_the_last(cores, at_once, monkeypatch):
    class Instant(workers.Worker):
        def start(self):
            self.messages = self
            counts.append(len(counts) + 1 - len(finished))

        def receive(self):
            self.outcome = {}

    counts, finished = [], []
    monkeypatch.setattr(workers, "usable_cores", lambda: cores)
    monkeypatch.setattr(workers, "wait", lambda running: running[:1])
    given = [Instant(Path("any.ipynb"), {}) for _ in range(5)]
    for worker in workers.as_finished(given):
        finished.append(worker)
    assert (counts, finished) == (at_once, given)


@pytest.mark.skipif(workers.usable_cores() < 2, reason="The two notebooks must run at once")
@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere there are helper processes too")
@pytest.mark.parametrize(
    ("end", "status", "said"),
    [
        ("interrupted", 130, "Stopped notebooks/first.ipynb, cell 4"),
        ("killed", -9, ""),
        ("a worker dies", 1, "notebooks/first.ipynb, cell 4: `if wait:` stopped"),
    ],
)
def test_a_stopped_run_leaves_the_earlier_output_and_no_worker(checkout, end, status, said):
    checkout.tubelab("figures", "--out", "out")
    before = checkout.files("out")
    process = checkout.forked("figures", "--out", "out", "-p", "wait", "true")
    while len(list(checkout.root.glob("waiting-*"))) < 2 and process.is_alive():
        time.sleep(0.05)
    children = psutil.Process(process.pid).children()
    assert len(children) == 2
    if end == "a worker dies":
        for child in children:
            child.kill()
    elif end == "interrupted":
        process.terminate()
    else:
        process.kill()
    # The workers have inherited this pipe, so it is closed only when the last of them has ended.
    assert wait([process.sentinel], timeout=60)
    process.join()
    output = (checkout.root / "output.txt").read_text()
    assert process.exitcode == status, output
    assert said in output and "Traceback" not in output
    after = checkout.files("out")
    if end == "killed":  # nobody was left to clear the scratch folders away
        after = {file: content for file, content in after.items() if ".staging-" not in str(file)}
    assert after == before
