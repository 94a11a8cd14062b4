import os
import re
import shutil
import subprocess
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name


@pytest.fixture(scope="module")
def project(repository):
    return tomllib.loads((repository / "pyproject.toml").read_text())["project"]


def test_the_lock_pins_every_declared_dependency_and_names_no_index(repository, project):
    lines = (repository / "requirements.lock").read_text().splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]*)?", line) for line in lines)
    pins = dict(line.split(" ;")[0].split("==") for line in lines)
    extras = [text for extra in project["optional-dependencies"].values() for text in extra]
    for needed in map(Requirement, project["dependencies"] + extras):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


def test_the_conda_file_installs_the_lock_on_the_same_pythons(repository, project):
    conda = yaml.safe_load((repository / "environment.yml").read_text())
    python, *others, pip = conda["dependencies"]
    assert Requirement(python).specifier == SpecifierSet(project["requires-python"])
    assert (others, pip) == (["make", "pip"], {"pip": ["-r requirements.lock", "-e ."]})

    active = {
        "PATH": os.environ["PATH"],
        "CONDA_DEFAULT_ENV": conda["name"],
        "CONDA_PREFIX": "/env",
    }
    dry_run = ["make", "--dry-run", "test"]
    commands = subprocess.check_output(dry_run, cwd=repository, env=active, text=True)
    assert "/env/bin/pytest" in commands
    assert ".venv" not in commands


@pytest.mark.parametrize("failing", [None, "ruff", "lint-imports", "mypy", "pytest"])
def test_make_test_fails_if_any_of_its_checks_does(failing, repository, tmp_path):
    for tool in ("ruff", "lint-imports", "mypy", "pytest"):
        (tmp_path / tool).symlink_to(shutil.which("false" if tool == failing else "true"))
    command = ["make", "test", f"BIN={tmp_path}", "ENVIRONMENT="]
    done = subprocess.run(command, cwd=repository, capture_output=True)
    assert (done.returncode == 0) == (failing is None)


def test_the_citation_file_names_the_five_papers(repository, project):
    citation = yaml.safe_load((repository / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == project["version"]
    assert len(citation["references"]) == len(list(repository.glob("notebooks/*.ipynb")))
