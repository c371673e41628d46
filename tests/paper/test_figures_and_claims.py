import json
import re
from concurrent.futures import Executor, Future
from dataclasses import replace
from xml.dom import minidom

import numpy as np
import pytest

from adaptsim import Model, Stimulus
from adaptsim.paper import claims
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures import RECIPES, draft_figure, make_figure
from adaptsim.paper.parameter_line import parameter_line
from adaptsim.paper.verdicts import Measured, every, verdict
from adaptsim.render.palette import Palette
from adaptsim.render.panels import draw_panels
from adaptsim.render.svg import figure_svg
from adaptsim.sweeps.workers import Workers

pytestmark = pytest.mark.filterwarnings("error::adaptsim.theory.DomainWarning")
BRIEF_SINE = Stimulus("sine", fold=1.3, period=0.02, onset=0)


class HastySource(DataSource):
    """Runs far too short to trust, which still take every figure through all of its code."""

    def curve(self, first, last, log=False):
        return super().curve(first, last, log)[::7]

    def pick(self, full, quick):
        return 256 if isinstance(quick, int) and quick > 256 else quick  # numbers of walkers

    def solved(self, models, resolution=0.5):
        return super().solved([model.replace(walls="reflect") for model in models], 0.25)

    def sampled(self, model, planes, **settings):
        return super().sampled(model, planes, walkers=256, burn_in=0, duration=0.1)

    def swum(self, models, swimming, **settings):
        return super().swum(models[:2], swimming, walkers=32, burn_in=0, duration=0.1)

    def simulated(self, models, stimuli=None, **settings):
        if stimuli:  # every sine becomes the same short one
            return super().simulated(
                models, [BRIEF_SINE] * len(stimuli), walkers=32, duration=0.1, samples=80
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
    assert name in ("1a", "discrete") or re.match("Parameters: s=.*; T=.*; walls=", figure.notes[-1])
    assert 'viewBox="0 0 960 540"' in figure_svg(replace(figure, warnings=[]))
    table = figure.table()
    assert {row["panel"] for row in table} == {panel.title for panel in figure.panels}
    assert name == "1a" or np.isfinite([row["y"] for row in table if row["x"] is not None]).all()


class Idle(Executor):
    """Takes orders, and does none of them."""

    def __init__(self):
        self.orders = []

    def submit(self, *call):
        self.orders.append(call)
        return Future()


@pytest.mark.parametrize("name", RECIPES)
def test_a_figure_can_be_drafted_before_anything_is_known_and_orders_its_exact_curves_first(name):
    idle = Idle()
    figure, pending = draft_figure(name, DataSource(idle, quick=True, seed=0))
    assert len(pending) == len(idle.orders) and not (pending and figure.warnings)
    assert "nan" not in "".join(draw_panels(figure.panels, 80, 24, Palette(ascii=True, colour=False))).split()
    solved = [call[-1].method == "solve" for call in idle.orders if hasattr(call[-1], "method")]
    assert solved == sorted(solved, reverse=True)


def test_the_points_of_a_figure_lie_on_its_exact_curve(workers):
    table = make_figure("2e", DataSource(workers, quick=True, seed=0)).table()
    exact, points = table.where(series="exact"), table.where(series="simulated")
    gap = np.abs(points["y"] - np.interp(points["x"], exact["x"], exact["y"]))
    assert (gap < 4 * points["y_uncertainty"] + 1e-3).all()


def test_the_parameter_line_states_what_matters():
    assert parameter_line([Model(s=3, beta=0)]) == (
        "s=3; a0=0.5; m0=4; beta=0; omega_a=50; omega_m=5; T=0.01; walls=reflect"
    )
    pairs = variations(
        Model(walls="soft", coupling="activity", T_m=0.02), s=np.geomspace(1e2, 1e6, 5), k=[0, 50]
    )
    parts = parameter_line([*pairs, Model(s=100)]).split("; ")
    assert {"s=100 to 1e6", "k=0, 50", "T_m=0.02", "sigma=0.01", "units=2", "coupling=activity"} <= set(parts)


def test_claims_reach_the_verdicts_of_the_exact_numbers(cli, monkeypatch):
    solved = DataSource.solved  # the coarsest grid saves seconds, and moves no verdict
    monkeypatch.setattr(DataSource, "solved", lambda source, models: solved(source, models, 0.25))
    code, out, _ = cli("claims --quick --json")
    outcomes = enumerate(json.loads(out)["claims"], 1)
    failing = {number: each["verdict"] for number, each in outcomes if each["verdict"] != "holds"}
    assert code == 0
    assert failing == {7: "does not hold"} | dict.fromkeys([4, 11, 12, 14, 15, 23, 24, 25], "holds in part")


def test_a_verdict_follows_the_numbers(workers):
    class SameWalls(DataSource):
        def solved(self, models, resolution=0.5):
            return super().solved([model.replace(walls="reflect") for model in models], 0.25)

    assert verdict(claims.kinds_of_wall(SameWalls(workers, True, 0))[1]) == "holds"


def test_the_test_of_equilibrium_fails_for_a_driven_unit(workers):
    class Driven(DataSource):
        def solved(self, models, resolution=0.5):
            return super().solved([model.replace(beta=1) for model in models], 0.25)

    assert claims.equilibrium(Driven(workers, True, 0))[1][1:] == [False, False]


def test_a_number_within_its_uncertainty_of_a_limit_decides_nothing():
    ratios = Measured(np.array([2.0, 2.2, 3.0]), 0.06).over(Measured(2.0, 0.0))
    assert ratios.between(0.8, 1.15) == [True, None, False]
    assert Measured(6.0, 0.6).over(Measured(2.0, 0.2)).uncertainty == pytest.approx(0.3 * 2**0.5)
    assert [every(checks) for checks in ([True], [True, None], [None, False])] == [True, None, False]
    assert verdict([True, None]) == verdict([False, None]) == "undecided"
    assert verdict([True, None, False]) == "holds in part"
