import json
from xml.dom import minidom

import numpy as np
import pytest

from adaptsim.paper import claims
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures import RECIPES, make_figure
from adaptsim.render.palette import Palette
from adaptsim.render.panels import draw_panels
from adaptsim.render.svg import figure_svg
from adaptsim.sweeps.workers import Workers


class HastySource(DataSource):
    """Runs far too short to trust, which still take every figure through all of its code."""

    def curve(self, first, last, log=False):
        return super().curve(first, last, log)[::7]

    def solved(self, models, resolution=0.5):
        return super().solved([model.replace(walls="reflect") for model in models], 0.25)

    def sampled(self, model, planes, **settings):
        return super().sampled(model, planes, walkers=256, burn_in=0, duration=0.1)

    def simulated(self, models, stimuli=None, **settings):
        if stimuli:  # every sine becomes the same short one
            return super().simulated(
                models, stimuli[-1:] * len(stimuli), walkers=32, duration=0.1, samples=80
            )
        return super().simulated(
            [model.replace(walls="reflect") for model in models], walkers=32, burn_in=0, duration=0.03
        )


@pytest.fixture(scope="module")
def workers():
    with Workers() as pool:
        yield pool


@pytest.fixture(scope="module")
def hasty(workers):
    return HastySource(workers, quick=True, seed=0)


@pytest.mark.parametrize("name", RECIPES)
def test_every_figure_is_drawn_and_saved(hasty, name):
    figure = make_figure(name, hasty)
    lines = draw_panels(figure.panels, 80, 24, Palette(ascii=True, colour=False))
    assert "".join(lines).isascii() and max(map(len, lines)) <= 80 and len(lines) > 8
    svg = figure_svg(figure)
    assert len(minidom.parseString(svg).getElementsByTagName("path")) > 3 and "nan" not in svg
    table = figure.table()
    assert {row["panel"] for row in table} == {panel.title for panel in figure.panels}
    assert name == "1a" or np.isfinite([row["y"] for row in table if "y" in row]).all()


def test_the_points_of_a_figure_lie_on_its_exact_curve(workers):
    table = make_figure("2e", DataSource(workers, quick=True, seed=0)).table()
    exact, points = table.where(series="exact"), table.where(series="simulated")
    gap = np.abs(points["y"] - np.interp(points["x"], exact["x"], exact["y"]))
    assert (gap < 4 * points["y_uncertainty"] + 1e-3).all()


def test_claims_reach_the_verdicts_of_the_exact_numbers(cli):
    code, out, _ = cli("claims --quick --json")
    failing = {
        each["statement"]: each["verdict"] for each in json.loads(out)["claims"] if each["verdict"] != "holds"
    }
    assert code == 0
    assert failing == {
        "The largest error does not depend on the setpoint.": "does not hold",
        "Coupling the methylations leaves the error unchanged.": "does not hold",
        "Soft and reflecting walls give the same results.": "holds in part",
        "As beta varies, the dissipation goes as -ln(error).": "holds in part",
        "W^e matches the dissipation at weak and at very strong stimuli.": "holds in part",
    }


def test_a_verdict_follows_the_numbers(workers):
    class SameWalls(DataSource):
        def solved(self, models, resolution=0.5):
            return super().solved([model.replace(walls="soft") for model in models], 0.25)

    assert claims.verdict(claims.kinds_of_wall(SameWalls(workers, True, 0))[1]) == "holds"
