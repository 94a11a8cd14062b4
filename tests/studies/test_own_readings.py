"""The notebooks with a user's readings, and at parameters that leave something out."""

import pandas as pd
import pytest

from tubelab import InputError
from tubelab import notebook as nb
from tubelab.running.runner import make_figures


@pytest.mark.parametrize(
    ("study", "figures", "source"),
    [
        ("step_flux", [4, 8, 15], "measured"),
        ("twisted_tape", [3, 5, 9, 10, 11], "simulated"),
        ("nanofluid", range(3, 10), "measured"),
        ("cam_tube", [10, 11], "simulated"),
    ],
)
def test_readings_add_points_and_leave_the_verdicts(
    study, figures, source, with_readings, repository
):
    run = with_readings(study)["study"]
    for number in figures:
        assert source in set(run.figures[number].data["source"])
        run.figures[number].figure.draw_without_rendering()
    published = pd.read_csv(repository / "figures" / study / "claims.csv")
    assert [each.verdict for each in run.verdicts.values()] == list(published["verdict"])


def test_a_fast_flow_has_no_optimum_and_no_printed_points():
    run = nb.run("entropy", velocity_m_s=2.0, diameters_m=[0.02, 0.03])
    assert run.tables[2]["optimum_length_m"].isna().all()
    assert list(run.tables[2]["note"]) == ["no interior minimum"] * 2
    assert set(run.figures[5].data["source"]) == {"computed"}


def test_an_impossible_combination_is_the_users_mistake(tmp_path):
    with pytest.raises(InputError, match=r"same temperature.*entropy.ipynb, cell \d+"):
        make_figures(["entropy"], [("wall_temperature_k", "293")], tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_cam_that_was_never_simulated_asks_for_make_cfd(capsys):
    run = nb.run("cam_tube", centre_distance_m=0.066)
    printed = capsys.readouterr().err
    assert "`make cfd`" in printed and "cam,150,42000,kOmegaSST,standard,flux,22,12,66," in printed
    assert all(series.startswith("Circle") for series in run.figures[9].data["series"])
