from functools import cache

import pytest

from tubelab.execution import namespace

READINGS = {
    "step_flux": "tests/examples/heated-tube.csv",
    "twisted_tape": "data/twisted_tape/boiling-tube.csv",
    "nanofluid": "tests/examples/isothermal-tube.csv",
    "cam_tube": "data/cam_tube/heated-cylinder.csv",
}


@pytest.fixture(scope="session")
def with_readings(repository):
    """Gives the names of a notebook that has run once, at the paper's conditions and with readings."""

    @cache
    def names(study):
        return namespace(study, {"readings": str(repository / READINGS[study])})

    return names
