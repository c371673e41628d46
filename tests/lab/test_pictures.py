import colorsys
import re
from dataclasses import replace

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.draw.canvas import Canvas
from adaptsim.draw.chart import Chart, Density, Series
from adaptsim.draw.palette import DEFAULT, Palette, luminance
from adaptsim.draw.plot import Plot
from adaptsim.exact.steady.solution import exact_density
from adaptsim.lab.ghost import Ghost
from adaptsim.lab.live_dish import LiveDish
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.array_map import draw_map
from adaptsim.lab.pictures.cost_plane import cost_chart, has_split
from adaptsim.lab.pictures.dish import draw_dish, draw_dish_readout
from adaptsim.lab.pictures.formats import estimate_text
from adaptsim.lab.pictures.loop import draw_model
from adaptsim.lab.pictures.phase_layers import Layers
from adaptsim.lab.pictures.phase_picture import PhasePicture
from adaptsim.lab.state import LabState
from adaptsim.lab.traces.charts import trace_chart
from adaptsim.lab.traces.kinds import TRACES
from adaptsim.model.swimming import DISH
from adaptsim.results.rows import flat_row
from adaptsim.results.table import Table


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
    chart = trace_chart(LabState(live), view)
    assert chart.y_span[0] <= min(chart.series[-1].y) and max(chart.series[-1].y) <= chart.y_span[1]
    plot = Plot(chart, 19, 5, Palette())
    labels = {"".join(row[: plot.left - 1]).strip() for row in plot.frame().glyphs} - {""}
    assert labels and labels <= {tick.label for tick in plot.y_ticks}


def test_the_sketch_of_an_array_differs_with_the_topology():
    sketches = set()
    for topology in ("grid", "all", "random"):
        canvas = Canvas.blank(24, 18)
        ensemble = ad.Ensemble(ad.Model(coupling="methylation", units=9, topology=topology), 8)
        draw_map(canvas, ensemble, (1, 2), Palette())
        sketches.add("".join(canvas.glyphs[2:10].ravel()))
        sketch, profile = text_of(canvas).split("m of each receptor")
        assert topology in sketch and sketch.count("●") == profile.count("●") == 9
    assert len(sketches) == 3


def test_a_wave_along_a_chain_is_drawn_as_a_wave():
    ensemble = ad.Ensemble(ad.Model(coupling="methylation", units=36), 8)
    ensemble.m[:, 0] = 1.5 + 0.4 * np.sin(np.linspace(0, 2 * np.pi, 36))
    canvas = Canvas.blank(40, 20)
    draw_map(canvas, ensemble, (1, 2), Palette())
    rows, columns = np.nonzero(canvas.glyphs >= "\u2800")
    along = (columns - columns.min()) / np.ptp(columns)
    assert np.corrcoef(-rows, np.sin(2 * np.pi * along))[0, 1] > 0.95


def test_the_cloud_keeps_a_held_axis_and_its_lines_keep_their_hues():
    palette = Palette()
    layers = Layers(palette, frozenset({"nullclines", "zoom"}), None, None, {"m": (1, 3)})
    canvas = PhasePicture().draw(running(ad.Model()), 60, 20, layers)
    places = re.findall(r"m ([\d.]+),", " ".join(canvas.read(column, 5) for column in range(60)))
    assert (float(places[0]), float(places[-1])) == pytest.approx((1, 3), abs=0.05)
    on_the_cloud = (canvas.glyphs >= "\u2800") & (canvas.paper != DEFAULT)
    inks = set(canvas.ink[on_the_cloud])
    assert {palette.ink(1), palette.strongest} <= inks
    hues = [hue(ink) for ink in inks - {0x000000, 0xFFFFFF}]
    assert hues == pytest.approx([hue(palette.ink(1))] * len(hues), abs=0.02)


def test_the_cost_plane_names_its_points_and_takes_no_noise_for_an_error():
    def found(error):
        values = {"dissipation_per_unit": 0.1, "error": error, "mean_m": 2, "var_m": 0.02}
        return {name: ad.Estimate(value, 0.001) for name, value in values.items()}

    states = {ad.Model(s=6000): found(0.4), ad.Model(s=6000, T=0.02): found(0.3), ad.Model(): found(0.001)}
    chart = cost_chart(ad.Model(), "s", None, states, {}, log=True)
    assert {each.label.split(":")[0]: (each.tags, *each.y) for each in chart.series} == {
        "your states": (("s=6000",), 0.4),
        "yours, with other parameters": (("T=0.02",), 0.3),
        "too small to measure": (("error too small to measure",), 0.003),
    }


def test_both_themes_give_a_density_the_same_colours():
    live = running(ad.Model())
    dark = PhasePicture().draw(live, 52, 13, Layers(Palette(dark=True), frozenset(), None, None))
    light = PhasePicture().draw(live, 52, 13, Layers(Palette(dark=False), frozenset(), None, None))
    shaded = dark.glyphs == "▀"
    assert shaded.sum() > 20 and (dark.ink[shaded] == light.ink[shaded]).all()


@pytest.mark.parametrize("units", [1, 2, 9])
def test_every_line_and_marker_of_the_cloud_is_in_the_legend(units):
    live = running(ad.Model(beta=0.2, units=units))
    overlays = frozenset({"nullclines", "exact", "current"})
    solution = ad.solve(live.model.single_unit(), resolution=0.3)
    canvas = PhasePicture().draw(live, 100, 36, Layers(Palette(), overlays, solution, Ghost.of(live)))
    top = next(row for row, line in enumerate(text_of(canvas).splitlines()) if "nullcline" in line)
    is_mark = (canvas.glyphs >= "\u2800") | np.isin(canvas.glyphs, list("▲←↑→↓"))
    is_plain = is_mark & (canvas.paper == DEFAULT)  # on the cloud, a line may be lighter or darker
    drawn = set(canvas.ink[:top][is_plain[:top]])
    assert len(drawn) >= 4 and drawn <= set(canvas.ink[top:][is_mark[top:]])


@pytest.mark.parametrize("dark", [True, False])
def test_lines_leave_the_colours_of_the_cloud_on_its_scale(dark):
    palette = Palette(dark=dark)
    layers = Layers(palette, frozenset({"nullclines", "zoom"}), None, None)
    canvas = PhasePicture().draw(running(ad.Model()), 52, 20, layers)
    under_lines = set(canvas.paper[canvas.glyphs > "\u2800"]) - {DEFAULT}
    assert len(under_lines) > 3 and under_lines <= set(palette.ramp)


def test_the_fixed_point_does_not_hide_a_small_cloud():
    layers = Layers(Palette(), frozenset({"nullclines"}), None, None)
    canvas = PhasePicture().draw(running(ad.Model(T=0)), 52, 13, layers)
    plane = canvas.part(0, 0, 44, 10)
    assert Palette().ramp[-1] in [*plane.ink.ravel(), *plane.paper.ravel()]


def test_a_cloud_at_a_quarter_of_the_temperature_is_half_as_tall_as_its_ghost():
    warm = running(ad.Model())
    cold = running(ad.Model(T=0.0025))
    warm.come_to_rest()
    cold.come_to_rest()
    canvas = PhasePicture().draw(cold, 52, 20, Layers(Palette(), frozenset({"zoom"}), None, Ghost.of(warm)))
    plane = canvas.glyphs[:17, :44]
    cloud = np.isin(plane, ["▀", "▄"]).any(axis=1).sum()
    ghost = (plane >= "\u2800").any(axis=1).sum()
    assert 0.4 < cloud / ghost < 0.75


@pytest.mark.parametrize(
    "model", [ad.Model(), ad.Model(beta=0.123, T_m=0.0234, coupling="methylation", omega_m=0.0125, a0=0.333)]
)
def test_the_equations_fit_and_show_beta_but_not_its_threshold(model):
    text = " ".join(text_of(draw_model(ad.Ensemble(model, 8), 52, 20, Palette())).split())
    assert "[beta - (1 - beta)" in text and "dG/dm] + noise" in text and f"beta = {model.beta:g}" in text
    assert f"{ad.theory.beta_c(model):.2f}" not in text


@pytest.mark.parametrize(
    ("value", "uncertainty", "text"),
    [
        (3.9712345, 6e-6, "3.97123 +/- 0.00001"),
        (-0.0002345, 7.1e-4, "-0.0002 +/- 0.0008"),
        (1.23456789e-7, 2e-13, "(1.23 +/- 0.01)e-7"),
        (0.11081, 3.5e-4, "0.11081 +/- 0.00035"),
    ],
)
def test_a_long_number_loses_decimals_and_never_gains_certainty(value, uncertainty, text):
    assert estimate_text(ad.Estimate(value, uncertainty)) == text


@pytest.mark.parametrize(
    "given",
    [{"beta": 0.2}, {"beta": 0.4}, {"beta": 0.4, "hill": 3}, {"beta": 0.1, "s": 1e5}, {"beta": 0.1, "s": 2}],
)
def test_a_cloud_counts_as_split_if_the_exact_distribution_has_two_large_parts(given):
    model = ad.Model(**given)
    solution = ad.solve(model, resolution=0.5)
    density = exact_density(solution)
    along_m = density.values @ np.diff(density.y_edges)
    inner = along_m[1:-1]
    dips = 1 + np.flatnonzero((inner < along_m[:-2]) & (inner < along_m[2:]))
    below = np.cumsum(along_m * np.diff(density.x_edges))[dips]
    has_two_parts = bool(((below > 0.05) & (below < 0.95)).any())
    assert has_split(model, solution.mean_m.value, solution.var_m.value) == has_two_parts


def test_a_sweep_of_beta_names_its_values_and_marks_the_split_clouds():
    solved = [ad.solve(ad.Model(beta=beta), resolution=0.3) for beta in (0.1, 0.2, 0.6)]
    rows = [flat_row(each.to_dict()) for each in solved]
    sweeps = {"sweep of beta": Table(list(rows[0]), rows)}
    plot = Plot(cost_chart(ad.Model(), "beta", None, {}, sweeps, log=False), 80, 19, Palette())
    canvas = plot.frame()
    area = text_of(plot.area(canvas))
    assert area.count("×") == 2 and area.count("■") == 1 and "× cloud has split" in text_of(canvas)
    assert all(tag in area for tag in ("beta=0.1", "0.2 ", "beta=0.6"))


def test_a_gathered_dish_is_brighter_in_the_middle_and_is_remembered_after_a_change():
    dish = LiveDish(ad.Model(), DISH, walkers=512, seed=1)

    def brightness_of_the_middle():
        middle = draw_dish(dish, 52, 19, Palette()).part(11, 6, 8, 5)
        return luminance(middle.ink[middle.glyphs == "▀"]).mean()

    even = brightness_of_the_middle()
    while not dish.settled:
        dish.advance(1)
    assert brightness_of_the_middle() > 2 * even
    gathering = dish.estimates()["gathering"].value
    dish.change(dish.model, replace(DISH, memory="frozen"))
    readout = Canvas.blank(52, 2)
    draw_dish_readout(readout, dish, ["gathering"], Palette(), paused=False)
    assert f"before {gathering:.3g}" in text_of(readout)


def test_the_report_of_a_dish_has_no_drift_and_names_the_gradient_of_the_lab(tmp_path):
    result = ad.swim(ad.Model(), place="dish", walkers=64, duration=0.1, seed=1)
    ad.save(result, tmp_path / "dish.json")
    for each in (result, ad.load(tmp_path / "dish.json")):
        assert "drift" not in str(each) and "--gradient 3" in str(each)
        assert each.to_dict()["drift_velocity"]["value"] == result.drift_velocity.value
