import colorsys
import re

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Density, Series
from adaptsim.draw.palette import DEFAULT, Palette, luminance
from adaptsim.draw.plot import Plot
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.array_map import draw_map
from adaptsim.lab.pictures.cost_plane import cost_chart
from adaptsim.lab.pictures.phase_layers import Layers
from adaptsim.lab.pictures.phase_picture import PhasePicture
from adaptsim.lab.pictures.traces import TRACES, trace_chart


def running(model):
    return LiveRun(model, {"seed": 1, "walkers": 2048})


def text_of(canvas):
    return "\n".join("".join(row) for row in canvas.glyphs)


def hue(rgb):
    return colorsys.rgb_to_hsv(*int(rgb).to_bytes(3))[0]


@pytest.mark.parametrize("dark", [True, False])
def test_on_a_density_a_marker_looks_as_in_the_legend_and_a_line_keeps_its_hue(dark):
    series = [Series("dot", [0.2, 0.6, 0.9], [0.5] * 3, "points", 3), Series("", [0, 1], [0, 1], colour=1)]
    density = Density(*[np.linspace(0, 1, 9)] * 2, np.linspace(0.01, 1, 64).reshape(8, 8))
    palette = Palette(dark=dark)
    plot = Plot(Chart("", "x", "y", series, density=density), 40, 16, palette)
    canvas = plot.frame()
    markers = canvas.glyphs == "▲"
    assert markers.sum() == 4 and len(set(zip(canvas.ink[markers], canvas.paper[markers], strict=True))) == 1
    area = plot.area(canvas)
    line = ~np.isin(area.glyphs, ["▀", "▲"])
    assert line.sum() > 20 and (area.paper[line] != DEFAULT).all()
    assert np.abs(np.log(luminance(area.ink[line]) / luminance(area.paper[line]))).min() >= np.log(3)
    assert [hue(ink) for ink in area.ink[line]] == pytest.approx([hue(palette.ink(1))] * line.sum(), abs=0.02)


def test_a_round_cloud_is_drawn_round():
    layers = Layers(Palette(), frozenset({"zoom"}), None, None)
    canvas = PhasePicture().draw(running(ad.Model(units=2)), 70, 14, layers, like_only=True)
    rows, columns = np.nonzero(np.isin(canvas.glyphs[:, :32], ["▀", "▄"]))
    assert columns.std() / (2 * rows.std()) == pytest.approx(1, abs=0.12)


def test_the_ghost_goes_round_its_cloud():
    live = running(ad.Model())
    _, a = Ghost.of(live).outline("m", "a")
    assert np.ptp(a) == pytest.approx(6 * live.ensemble.a.std(), rel=0.01)


def test_the_cursor_reads_the_place_and_the_count():
    live = running(ad.Model(T=0))
    canvas = PhasePicture().draw(live, 60, 20, Layers(Palette(), frozenset(), None, None))
    row, column = np.argwhere(np.isin(canvas.glyphs[:, :50], ["▀", "▄"]))[0]
    m, a, count = re.fullmatch(r"m (\S+), a (\S+): (\d+) walkers", canvas.read(column, row)).groups()
    assert (float(m), float(a), int(count)) == pytest.approx((1.498, 0.5, 2048), abs=0.05)


@pytest.mark.parametrize("view", TRACES)
def test_a_trace_holds_its_peak_and_every_digit_of_its_labels(view):
    live = running(ad.Model())
    live.change(live.model.replace(s=2e4))
    for _ in range(60):
        live.advance(0.03)
    chart = trace_chart(live, view, None, None)
    assert chart.y_span[0] <= min(chart.series[-1].y) and max(chart.series[-1].y) <= chart.y_span[1]
    plot = Plot(chart, 19, 5, Palette())
    labels = {"".join(row[: plot.left - 1]).strip() for row in plot.frame().glyphs} - {""}
    assert labels and labels <= {text for _, text in plot.y.ticks(3)}


def test_the_map_shows_the_coupled_variable_and_differs_with_the_topology():
    pictures = set()
    for topology in ("chain", "ring", "grid", "all", "random"):
        canvas = Canvas.blank(24, 16)
        draw_map(
            canvas, ad.Ensemble(ad.Model(coupling="methylation", units=9, topology=topology), 8), Palette()
        )
        pictures.add("".join(canvas.glyphs[1:-3].ravel()))
        assert topology in text_of(canvas) and "a receptor's m" in text_of(canvas)
    assert len(pictures) == 5


def test_the_cost_plane_names_its_points_and_takes_no_noise_for_an_error():
    def found(error):
        values = {"dissipation_per_unit": 0.1, "error": error, "mean_m": 2, "var_m": 0.02}
        return {name: ad.Estimate(value, 0.001) for name, value in values.items()}

    states = {ad.Model(s=6000): found(0.4), ad.Model(s=6000, T=0.02): found(0.3), ad.Model(): found(0.001)}
    chart = cost_chart(ad.Model(), "s", None, states, {}, log=True)
    assert {each.label.split(":")[0]: (each.tags, *each.y) for each in chart.series} == {
        "your states": (("s=6000",), 0.4),
        "yours, with other parameters": (("T=0.02",), 0.3),
        "too small to measure": (("s=20",), 0.003),
    }
