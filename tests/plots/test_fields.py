import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

from tubelab import notebook as nb
from tubelab.plots.fields import colour_levels, draw_field
from tubelab.plots.plot import plotted_numbers
from tubelab.plots.render import render
from tubelab.plots.style import encode

X, Y, T = nb.Axis("x_m", "x"), nb.Axis("y_m", "y"), nb.Axis("T_K", "T")
RING = np.linspace(1, 2, 9)[:, None] * np.exp(1j * np.linspace(0, 2 * np.pi, 41))


def ring(scale=1):
    panel = nb.Panel(X, Y, equal=True, bare=True)
    panel.field(T, "modelled", RING.real, RING.imag, scale * abs(RING))
    panel.contours(nb.Axis("psi", "Stream lines"), "modelled", RING.real, RING.imag, RING.imag)
    panel.outline(RING[0].real, RING[0].imag, "white")
    return panel


def line():
    panel = nb.Panel(X, Y)
    panel.series("Line", "computed", [0, 1], [0, 1])
    return panel


def test_fields_of_one_quantity_share_a_bar_that_names_their_source():
    figure = render(nb.Grid(line(), ring(1), ring(3), columns=(1, 2)))
    figure.draw_without_rendering()
    wide, first, _, bar = figure.axes
    assert (bar.get_xlabel(), bar.get_xlim()) == ("T (modelled)", pytest.approx((1, 6)))
    assert first.bbox.width == pytest.approx(first.bbox.height, rel=0.01)
    assert wide.axison and not first.axison
    assert wide.bbox.y0 > first.bbox.y1 > first.bbox.y0 > bar.bbox.y1


def test_a_pdf_holds_a_colour_map_and_its_bar_as_pictures_which_have_no_seams():
    (page,) = PdfReader(io.BytesIO(encode(render(nb.Grid(line(), ring())), "pdf"))).pages
    assert len(page.images) == 2
    assert "T (modelled)" in page.extract_text()


def test_a_colour_bar_has_no_tick_beyond_its_limits():
    plot = nb.Plot(X, Y)
    limited = nb.Axis("T_degC", "T", limits=(25.5, 32))
    plot.field(limited, "modelled", RING.real, RING.imag, 20 * abs(RING))
    assert list(render(plot).axes[-1].get_xticks()) == [26, 28, 30, 32]


def test_a_field_puts_only_its_extremes_among_the_numbers():
    numbers = plotted_numbers(nb.Grid(ring(3), line())).query("series == 'T'")
    assert numbers[["low_T_K", "high_T_K"]].to_numpy().tolist() == [pytest.approx([3, 6])]


def test_a_switch_redraws_a_field_and_leaves_nothing_behind():
    def draw(shown):
        return nb.Grid(line(), ring()) if shown else nb.Grid(line())

    explorer = nb.Explorer(draw, shown=nb.switch("Field", True))
    pictures = [bytes(explorer.image.value)]
    for shown in (False, True):
        explorer.controls["shown"].value = shown
        pictures.append(bytes(explorer.image.value))
    assert pictures[0] == pictures[2] != pictures[1]


@pytest.mark.parametrize("colors", ["inferno", "viridis", "RdBu_r"])
@pytest.mark.parametrize("limits", [(None, None), (25.5, None), (26, 37.3)])
def test_the_last_digits_of_a_field_change_no_colour(colors, limits):
    def colours(seed):
        noise = 1 + 1e-14 * np.random.default_rng(seed).normal(size=RING.shape)
        plot = nb.Plot(X, Y)
        quantity = nb.Axis("T_degC", "T", limits=limits)
        plot.field(quantity, "modelled", RING.real, RING.imag, 20.1 * abs(RING) * noise, colors)
        bands = draw_field(Figure().subplots(), plot.fields[0], colour_levels([plot]))
        return bands.to_rgba(bands.layers).tobytes()

    assert len(set(map(colours, range(6)))) == 1
