import re
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import partial
from xml.dom import minidom

import numpy as np
import pytest
from support import pull

from adaptsim import Model, Stimulus, swim, theory
from adaptsim.draw.chart import EXACT_COLOUR, Chart, Series, Slide
from adaptsim.draw.palette import Palette
from adaptsim.draw.panels import draw_panel, draw_panels
from adaptsim.draw.plot_parts.legend import Legend
from adaptsim.draw.scale import scales_of
from adaptsim.draw.svg import slide_svg
from adaptsim.experiments.swim.backgrounds import swim_in_backgrounds
from adaptsim.model.swimming import DISH
from adaptsim.paper.data_source import DataSource, variations
from adaptsim.paper.figures.catalogue import RECIPES
from adaptsim.paper.figures.chemotaxis import at_equal_rate
from adaptsim.paper.figures.making import draft_figure, make_figure
from adaptsim.paper.parameter_line import parameter_line
from adaptsim.paper.seeds import key_of, seed_of
from adaptsim.sweeps.point import Point
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.figure_browser import _is_bare

pytestmark = pytest.mark.filterwarnings("error::adaptsim.theory.DomainWarning")
BRIEF_SINE = Stimulus("sine", fold=1.3, period=0.02, onset=0)


class HastySource(DataSource):
    """Runs far too short to trust, which still take every figure through all of its code."""

    def __init__(self, executor):
        super().__init__(executor, quick=True, seed=0)
        self.effort = self.effort._replace(walkers=256, resolution=0.25, finest_resolution=0.25)

    def curve(self, through, log=False):
        return [*through[:-1:4], through[-1]]

    def pick(self, full, quick):
        return 256 if isinstance(quick, int) and quick > 256 else quick  # numbers of walkers

    def solved(self, models):
        return super().solved([model.replace(walls="reflect") for model in models])

    def sampled(self, model, planes, **settings):
        return super().sampled(model, planes, burn_in=0, duration=0.1)

    def computed(self, job, exact=False):
        if job.func is swim_in_backgrounds:
            *cells, given = job.args
            job = partial(swim_in_backgrounds, *cells, replace(given, walkers=32, burn_in=0, duration=0.1))
        return super().computed(job, exact)

    def stimulated(self, model, stimulus, **settings):
        return super().stimulated(model, BRIEF_SINE, walkers=32, duration=0.1, samples=80)

    def simulated(self, models, **settings):
        return super().simulated(
            [model.replace(walls="reflect") for model in models], walkers=32, burn_in=0, duration=0.03
        )


@pytest.fixture(scope="module")
def workers():
    with Workers() as pool:
        yield pool


@pytest.fixture(scope="module")
def hasty(workers):
    return HastySource(workers)


def name_of(panel):
    """In a saved file."""
    return panel.names.panel if isinstance(panel, Chart) else panel.title


def charts_of(figure):
    return [panel for panel in figure.panels if isinstance(panel, Chart)]


@pytest.mark.parametrize("name", RECIPES)
def test_every_figure_is_drawn_and_saved(hasty, name):
    figure = make_figure(name, hasty)
    lines = draw_panels(figure.panels, 80, 24, Palette(ascii=True, colour=False))
    assert "".join(lines).isascii() and max(map(len, lines)) <= 80 and len(lines) > 8
    svg = slide_svg(figure.slide())
    assert len(minidom.parseString(svg).getElementsByTagName("path")) > 3 and "nan" not in svg
    assert name in ("1a", "discrete") or re.match("Parameters: stimulus s=.* T=.*; walls=", figure.notes[-1])
    assert 'viewBox="0 0 960 540"' in slide_svg(replace(figure, warnings=[]).slide())
    table = figure.table()
    assert {row["panel"] for row in table} == {name_of(panel) for panel in figure.panels}
    assert name == "1a" or np.isfinite([row["y"] for row in table if row["x"] is not None]).all()


class Idle(Executor):
    """Takes orders, and does none of them."""

    def __init__(self):
        self.orders = []

    def submit(self, job):
        self.orders.append(job)
        return Future()


@pytest.mark.parametrize("name", RECIPES)
def test_a_figure_can_be_drafted_before_anything_is_known_and_orders_its_exact_curves_first(name):
    idle = Idle()
    figure, pending = draft_figure(name, DataSource(idle, quick=True, seed=0))
    assert len(pending) == len(idle.orders) and not (pending and figure.warnings)
    assert "nan" not in "".join(draw_panels(figure.panels, 80, 24, Palette(ascii=True, colour=False))).split()
    solved = [job.args[0].method == "solve" for job in idle.orders if isinstance(job.args[0], Point)]
    assert solved == sorted(solved, reverse=True)


@pytest.mark.parametrize(
    ("point", "seed"),
    [
        (Point(Model(), "simulate"), 8612936003),
        (Point(Model(hill=2, k=0, coupling="activity", walls="soft", s=1e4), "simulate"), 6375786556),
        (Point(Model(), "simulate", stimulus=BRIEF_SINE), 9635858665),
        (Point(Model(m0=2), "simulate", swimming=DISH), 641118453),
    ],
)
def test_a_point_keeps_the_seed_that_release_0_4_0_gave_it(point, seed):
    assert seed_of(point, figure_seed=7) == seed


def test_the_key_of_a_point_names_its_model_and_not_its_settings():
    point = Point(Model(walls="soft", s=100, a0=0.5), "simulate", {"walkers": 64})
    assert key_of(point) == "({'s': 100.0, 'walls': 'soft'}, None)"


def test_models_share_a_run_only_if_they_are_the_same_physics():
    def runs(models):
        idle = Idle()
        source = DataSource(idle, quick=True, seed=0)
        with source.drafting():
            source.simulated(models)
        return len(idle.orders)

    pair = Model(coupling="activity", k=500)
    assert runs(variations(pair, coupling=["activity", "methylation"], k=[0])) == 1
    assert runs(variations(pair, coupling=["activity", "methylation"])) == 2
    assert runs([Model(), pair.replace(units=1), pair.replace(k=0)]) == 2
    assert runs(variations(pair, topology=["chain", "ring", "all"])) == 1
    assert runs(variations(pair, topology=["chain", "ring", "all"], units=[3])) == 2  # a triangle is a ring
    assert runs(variations(pair, topology=["chain", "ring", "all"], units=[4])) == 3


def test_the_row_of_a_shared_run_has_the_parameters_that_were_asked_for(hasty):
    table = hasty.simulated(variations(Model(coupling="activity", k=0), coupling=["activity", "methylation"]))
    assert list(table["coupling"]) == ["activity", "methylation"]
    assert table[0]["dissipation"] == table[1]["dissipation"] > 0


def outline(name, quick):
    """The values of x in each series of a figure. Those of a parameter are known before any work is done."""
    figure, _ = draft_figure(name, DataSource(Idle(), quick, seed=0))
    return {
        (name_of(panel), series.name or series.label): set(series.x)
        for panel in figure.panels
        for series in getattr(panel, "series", [])
        if np.isfinite(series.x).all()
    }


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize("name", ["2a", "2b", "2c", "2d", "2e", "2f", "S2", "S3", "temperatures"])
def test_an_exact_curve_is_solved_at_every_simulated_point_and_between(name, quick):
    drawn = outline(name, quick)
    simulated = [(panel, series) for panel, series in drawn if series.endswith("simulated")]
    assert simulated
    for panel, series in simulated:
        curve = drawn[panel, series.replace("simulated", "exact")]
        assert drawn[panel, series] < curve and len(curve) > 16


@pytest.fixture(scope="module")
def true_2d(workers):
    return make_figure("2d", DataSource(workers, quick=True, seed=0))


def test_the_points_of_a_figure_lie_on_its_exact_curve(true_2d):
    table = true_2d.table()
    exact = table.where(series="exact")
    points = table.where(series="simulated")
    allowed = 4 * points["y_uncertainty"] + 1e-4  # a tenth of a pixel, for the curve's own error

    def missed_setpoints(x, y):
        is_missed = np.abs(points["y"] - np.interp(points["x"], x, y)) > allowed
        return set(points["x"][is_missed])

    assert missed_setpoints(exact["x"], exact["y"]) == set()

    # Between them, two wrong curves must miss every point. One with its corners elsewhere sags by 0.005 to
    # 0.014. That shows in the bulk, but not at a0 = 0.2 and 0.8: a quick run is noisy there, and 0.015 is
    # allowed.
    assert missed_setpoints(exact["x"][1::2], exact["y"][1::2]) >= {0.3, 0.4, 0.5, 0.6, 0.7}
    # Towards the ends it is the walls that matter: the curve without them is too high by 0.024 or more.
    assert missed_setpoints(exact["x"], 2 * exact["x"] * (1 - exact["x"])) >= {0.1, 0.2, 0.8, 0.9}


@pytest.mark.parametrize("name", [name for name in RECIPES if name != "arrays"])  # large arrays are not quick
def test_a_quick_figure_has_the_series_of_the_full_one_from_end_to_end(name):
    quick = outline(name, quick=True)
    full = outline(name, quick=False)
    assert quick.keys() == full.keys()
    for key in full:
        assert (min(quick[key]), max(quick[key])) == pytest.approx((min(full[key]), max(full[key])))


@pytest.mark.parametrize("quick", [True, False])
@pytest.mark.parametrize("m0", [2, 4, 6])
def test_chemotaxis_has_a_point_on_each_peak(m0, quick):
    drawn = outline("chemotaxis", quick)
    # m* is halfway up its range halfway to the source; the drift was scanned in steps of s / e^(2 m0).
    peaks = {"dish: range": np.exp(m0 - 1.5), "open: range": 2 * np.exp(2 * m0)}
    for panel, peak in peaks.items():
        assert any(s == pytest.approx(peak, rel=0.01) for s in drawn[panel, f"m0={m0}"])


def test_less_driving_at_an_equal_rate_relaxes_as_fast_and_gathers_nearly_as_well():
    fair = at_equal_rate(Model(), 0.45)
    unfair = Model(beta=0.45)
    assert theory.eigenvalues(fair) == pytest.approx(theory.eigenvalues(Model()))
    assert theory.eigenvalues(unfair) != pytest.approx(theory.eigenvalues(Model()), rel=0.5)
    found = swim(fair, **DISH.to_dict(), walkers=1024, duration=12, seed=1).gathering
    # Euler steps in C, extrapolated to dt = 0, give 1.612 +/- 0.002. The unfair cell gathers 1.22.
    assert pull(found, 1.612) < 4 and pull(found, 1.22) > 8


@pytest.mark.parametrize("name", ["5a", "5b", "5c"])
def test_figure_5_draws_the_error_itself_against_the_stimulus(name):
    figure, _ = draft_figure(name, DataSource(Idle(), quick=True, seed=0))
    assert ("s", "error") in [(panel.names.x, panel.names.y) for panel in figure.panels]


def test_the_parameter_line_states_what_matters():
    assert parameter_line([Model(s=3, beta=0)]) == (
        "stimulus s=3; setpoint a0=0.5; range m0=4; driving beta=0; fast rate omega_a=50; "
        "slow rate omega_m=5; temperature T=0.01; walls=reflect"
    )
    pairs = variations(
        Model(walls="soft", coupling="activity", T_m=0.02), s=np.geomspace(1e2, 1e6, 5), k=[0, 50]
    )
    line = parameter_line([*pairs, Model(s=100)])
    for part in ("s=100 to 1e6;", "k=0, 50", "T_m=0.02;", "sigma=0.01;", "units=2;", "coupling=activity;"):
        assert f" {part}" in f" {line}"


def test_a_figure_shows_words_but_saves_the_names_of_release_0_4_0(hasty):
    figure = make_figure("3a", hasty)
    table = figure.table()
    assert {(row["panel"], row["x_name"], row["y_name"]) for row in table} == {
        ("s from 100 (lower right) to 1e6", "dissipation", "error")
    }
    names = {"W^a (no walls)", "W^e (with walls)", "straight line", "exact", "simulated"}
    assert {row["series"] for row in table} == names
    assert "formula without walls" in [series.label for series in figure.panels[0].series]


@pytest.mark.parametrize("name", RECIPES)
def test_every_line_and_marker_is_in_a_legend_that_fits_a_small_screen(hasty, name):
    palette = Palette()
    for chart in charts_of(make_figure(name, hasty)):
        looks = [(series.style, series.colour) for series in chart.series if series.label]
        assert len(set(looks)) == len(looks)
        for series in chart.series:
            joins_points = series.style == "line" and ("points", series.colour) in looks
            assert (series.style, series.colour) in looks or joins_points
            if (series.name or series.label).endswith("exact"):
                assert series.colour == EXACT_COLOUR and series.style != "dashed"
            else:
                assert series.colour != EXACT_COLOUR
        assert min(len(chart.x_label), len(chart.y_label)) > len("a0")  # no bare symbol
        text = "\n".join(map("".join, draw_panel(chart, 49, 15, palette, live=True).glyphs))
        for words in (chart.title, chart.x_label, chart.y_label, *(each.label for each in chart.series)):
            assert words in text


def frames_of(figure):
    """For each chart that the lab would draw, all that decides where its axes lie."""
    return {
        name_of(chart): (scales_of(chart), Legend(chart, 55, Palette()).rows)
        for chart in charts_of(figure)
        if not _is_bare(chart)
    }


@pytest.mark.parametrize("name", RECIPES)
def test_axes_and_legends_stay_still_while_the_points_arrive(hasty, name):
    make_figure(name, hasty)
    idle = Idle()
    source = HastySource(idle)
    _, pending = draft_figure(name, source)
    first_seen = {}
    for arriving in np.array_split(np.arange(len(pending)), min(len(pending), 4) or 1):
        for chart, frame in frames_of(draft_figure(name, source)[0]).items():
            assert first_seen.setdefault(chart, frame) == frame
        for index in arriving:
            pending[index].set_result(hasty.computed(idle.orders[index]))
    # These runs are so short that a point may lie far out. The finished figure must show it all the same.
    finished, _ = draft_figure(name, source)
    for chart in charts_of(finished):
        x_scale, y_scale = scales_of(chart)
        for series in chart.series:
            places = np.append(x_scale.fraction(series.x), y_scale.fraction(series.y))
            assert chart.density or not (np.abs(places - 0.5) > 0.5 + 1e-9).any()


def test_true_numbers_fit_the_axes_that_were_chosen_before_them(true_2d):
    draft, _ = draft_figure("2d", DataSource(Idle(), quick=True, seed=0))
    assert scales_of(draft.panels[0]) == scales_of(true_2d.panels[0])


def svg_texts(slide):
    return [
        text.firstChild.data for text in minidom.parseString(slide_svg(slide)).getElementsByTagName("text")
    ]


def test_svg_breaks_no_line_within_a_formula():
    formula = "1 / (c1 + e^(c2 (x - c3)))"
    for words_before in range(20, 30):
        slide = Slide([Chart("", "x", "y")], "title", small_print=["word " * words_before + formula])
        assert any(formula in text for text in svg_texts(slide))


def test_svg_has_one_legend_for_panels_that_agree_and_announces_a_logarithmic_axis():
    def panel(colour):
        return Chart("", "x", "y", [Series("hares", [1, 10], [1, 2], colour=colour)], x_log=True)

    assert svg_texts(Slide([panel(0), panel(0)])).count("hares") == 1
    differing = svg_texts(Slide([panel(0), panel(1)]))
    assert differing.count("hares") == differing.count("x (log axis)") == 2
