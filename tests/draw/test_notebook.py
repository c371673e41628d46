import re
import sys
from base64 import b64decode
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.draw.chart import Chart, Density, Slide
from adaptsim.draw.notebook import image_html
from adaptsim.draw.svg import slide_svg
from adaptsim.draw.svg_parts.shading import SHADES, _colour, cells_svg
from adaptsim.draw.svg_parts.shapes import through


def svg_in(html):
    """Of the only image. Inline SVG is what an untrusted notebook drops."""
    assert "<svg" not in html
    (image,) = ElementTree.fromstring(html).iter("img")
    return b64decode(image.get("src").removeprefix("data:image/svg+xml;base64,")).decode()


def corners_of(path):
    return np.array(re.findall(r"-?[\d.]+", path), dtype=float).reshape(-1, 2).cumsum(axis=0)


def test_a_solution_is_a_table_and_one_small_image():
    solution = ad.solve(ad.Model(), resolution=0.5)
    html = solution._repr_html_()
    assert "<table>" in html and svg_in(html) == slide_svg(Slide(solution.charts()))
    assert len(html + repr(solution)) < 40_000


def test_even_a_density_of_pure_noise_is_small():
    edges = np.arange(71.0)  # as many cells as a solution's picture has
    noise = np.random.default_rng(1).random((70, 70))
    assert len(image_html(Slide([Chart('"<', "x", "y", density=Density(edges, edges, noise))]))) < 70_000


def test_plot_shows_one_picture_in_jupyter(monkeypatch, capsys):
    shown = []
    shell = SimpleNamespace(kernel=None)
    display = SimpleNamespace(display=lambda forms, raw: shown.append(forms))
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    walkers = ad.Ensemble(ad.Model(), walkers=8, seed=1)
    assert ad.plot(walkers) is None and not capsys.readouterr().out
    (forms,) = shown
    assert svg_in(forms["text/html"]) == forms["image/svg+xml"] == svg_in(walkers._repr_html_())
    assert forms["text/plain"] == "Picture: a against m"


@pytest.mark.parametrize("is_notebook", [True, False])
def test_plot_adds_to_a_cell_of_marimo_but_prints_in_its_script(is_notebook, monkeypatch, capsys):
    output = []
    marimo = SimpleNamespace(running_in_notebook=lambda: is_notebook, output=output, Html=svg_in)
    monkeypatch.setitem(sys.modules, "marimo", marimo)
    assert ad.plot(ad.solve_discrete()) is None
    assert len(output) == is_notebook and bool(capsys.readouterr().out) != is_notebook


def test_painting_the_runs_in_order_gives_every_cell_its_shade():
    shades = np.random.default_rng(2).choice([-1, 0, 7, SHADES], size=(12, 9))
    shade_of = {_colour(shade): shade for shade in range(SHADES + 1)}
    painted = np.full_like(shades, -1)
    for path in ElementTree.fromstring(cells_svg(shades, left=0, right=120, bottom=90, top=0)):
        for run in re.findall(r"M(\d+) (\d+)h(\d+)", path.get("d")):
            start, row, length = map(int, run)
            painted[start : start + length, row] = shade_of[path.get("stroke")]
    assert (painted == shades).all()


def test_a_smooth_line_loses_most_points_but_not_its_shape():
    x = np.linspace(0, 400, 20_000)
    y = 100 * np.sin(x / 30)
    corners = corners_of(through(x, y))
    assert len(corners) < 150 and abs(np.interp(x, *corners.T) - y).max() < 0.6  # upright, at slopes to 3.3


def test_a_noisy_line_keeps_its_peaks_and_a_line_may_turn_back():
    x = np.linspace(0, 100, 20_000)
    y = np.random.default_rng(3).normal(size=len(x))
    y[[777, 778]] = [50, -60]
    corners = corners_of(through(x, y))
    assert len(corners) <= 4 * 101 and np.ptp(corners[:, 1]) == pytest.approx(110)
    assert corners[-1] == pytest.approx([100, y[-1]], abs=0.05)
    assert through([0, 9, 5, np.nan], [1, 1, 1, 1]) == "M0.0 1.0l9 0-4 0"
