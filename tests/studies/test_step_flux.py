"""What the step-flux notebook works out for itself, against calculations from outside it."""

import numpy as np
import pytest

import tubelab
from tubelab import notebook as nb
from tubelab.physics.fluid import fluid

# Water at 300 K and Re 1605, in the paper's tube at 1430 W/m2.
FLOW = 1605 * np.pi * 0.0077 * 8.5374e-4 / (4 * 996.557)
RISE = 1430 * np.pi * 0.0077 * 1.6 / (996.557 * FLOW * 4180.64)


@pytest.fixture(scope="module")
def notebook(with_readings):
    return with_readings("step_flux")


@pytest.fixture(scope="module")
def study(notebook):
    return notebook["study"]


@pytest.fixture(scope="module")
def reduction():
    conditions = {"flow": FLOW, "inlet_temperature": 300 - RISE / 2}
    return tubelab.reduce("heated-tube", tubelab.simulate("heated-tube", noise=False, **conditions))


def test_the_propagated_uncertainties_are_those_of_reduce(notebook, reduction):
    columns = {"q": "heat_flux_W_m2", "h": "h_W_m2K", "Nu": "Nu", "Re": "Re", "f": "f_darcy"}
    for quantity, column in columns.items():
        percent = 100 * reduction.results[f"u_{column}"] / reduction.results[column]
        ours = np.broadcast_to(notebook["propagated"][quantity], 10)
        assert ours == pytest.approx(percent.to_numpy(), rel=0.003)


def test_the_shares_of_the_variance_are_those_of_reduce(study, reduction):
    ours, budget = study.figures["budget"].data, reduction.budget.query("quantity == 'h_W_m2K'")
    inputs = {"T_{out}": "T_out", "T_{in}": "T_in", "T_w": "T_wall", "Flow": "flow", "Bore": "bore"}
    for series, name in inputs.items():
        expected = list(budget.share_percent[budget.input.str.startswith(name)])
        assert len(expected) == 10
        assert list(ours.share_percent[ours.series == series]) == pytest.approx(expected, abs=0.15)


def test_the_joint_range_spans_just_the_powers_of_table_1(notebook, study):
    area, means = np.pi * 0.0077 * 0.8, []
    assert study.assumptions["flux_ratio"].range[1] == round(48 * 1.2 / (24 * 0.85), 2)
    for ratio in study.assumptions["flux_ratio"].levels():
        least, most = (notebook["allowed_flux"](ratio, share) for share in (0, 1))
        assert 2 * least / (1 + ratio) == pytest.approx(1430 * 2 / 3)
        assert 2 * most * ratio / (1 + ratio) * area == pytest.approx(48 * 1.2)
        means += [least, most]
    assert 0.9 < (1430 * 2 / 3) / (0.94 * 24 * 0.85 / area) < 1
    assert study.assumptions["mean_flux_w_m2"].range == pytest.approx(
        (min(means), max(means)), abs=5
    )


@pytest.mark.parametrize(
    ("model", "result", "ends", "precision"),
    [(2, "gain", (1.5, 12.9), 0.1), (2, "jump", (22, 70), 0.6), (3, "exergy", (5, 8), 1)],
)
def test_at_our_step_the_ranges_match_an_independent_calculation(
    notebook, model, result, ends, precision
):
    compute = notebook["for_every_case"](model, notebook[result])
    ours = notebook["at_our_step"](compute, flux_shares=[0])
    assert (min(ours), max(ours)) == pytest.approx(ends, abs=precision)


def test_a_restarted_step_costs_the_exergy_that_its_fluxes_and_its_h_imply(notebook):
    """Entropy goes as q^2 / h, and each restarted heater has the h of the first 0.8 m."""
    case, restart = notebook["Case"], notebook["RESTART"]
    x = np.linspace(0.001, 1.599, 800)
    resistance = 1 / notebook["local_h"](case(restart, 1), x)
    expected = ((2 / 3) ** 2 + (4 / 3) ** 2) / 2 * resistance[:400].mean() / resistance.mean()
    for model in (2, 3):
        ours = notebook["exergy_change"](case(restart, model))
        assert ours == pytest.approx(100 * (expected - 1), abs=0.3)


def test_the_step_down_lowers_the_pressure_drop_by_warming_the_water_sooner(notebook):
    """Along the heaters its bulk is warmer than the step up's by a sixth of the rise, on average."""
    cold, warm = fluid("Water").at(np.array([299.5, 300.5])).viscosity
    by_the_bulk = 100 * np.log(warm / cold) * RISE / 6 * 1.65 / 2.7
    up, down = (notebook["pressure_change"](notebook[name]) for name in ("up", "down"))
    assert down < 0 < up
    assert 1 < (down - up) / by_the_bulk < 1.5  # the layer on the wall adds to it


def test_each_gain_is_the_mean_of_the_stations_that_fig_12_marks(study):
    ours = study.figures[12].data.query("panel == 'b' and source != 'measured'")
    plotted = ours.groupby("series").Nu
    assert list(plotted.size()) == [10, 10]
    uniform, step_down = plotted.mean()
    assert step_down / uniform == pytest.approx(548 / 568, rel=0.002)  # an independent calculation
    assert study.summary["step_down_gain_percent"] == pytest.approx(100 * (step_down / uniform - 1))


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("diameter_m", 0.014, "entry length in m from 0 to 1.05; it was used at 1.12"),
        ("mean_flux_w_m2", 50_000, "The single-phase model holds"),
        ("inlet_temperature_k", 330, "The constant-property model holds"),
        ("inlet_temperature_k", 380, "would boil"),
        ("heater_length_m", 0.04, "no thermocouple on the second heater"),
    ],
)
def test_conditions_that_the_accounts_do_not_cover_are_named(name, value, words):
    assert words in nb.sweep("step_flux", name, [value])["warnings"][0]
