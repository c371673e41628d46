"""Swimming cells against a reference table and closed forms."""

import math
import re

import numpy as np
import pytest
from support import DATA, pull, swimming_rows

import adaptsim as ad
from adaptsim.experiments.given import Given
from adaptsim.experiments.swim.backgrounds import swim_in_backgrounds
from adaptsim.experiments.swim.cells import Cells
from adaptsim.experiments.swim.step import float32_will_do, step_of_a_swim, swimming_step
from adaptsim.model.swimming import DISH, SWIM_SETTINGS, Swimming
from adaptsim.paper.figures.chemotaxis import STEP

Q = 10 + 0.6  # the rate at which a cell on its setpoint forgets its heading


def test_backgrounds_that_share_a_swim_each_match_the_reference_table():
    rows = {
        model.s: row
        for model, row in swimming_rows()
        if model == ad.Model(s=model.s) and row["gradient"] == 1
    }
    given = Given.checked(walkers=4096, dt=STEP, seed=1)
    fared = swim_in_backgrounds(ad.Model(s=7), list(rows), Swimming(), given)
    assert len(fared) == 3
    for (found, warnings), row in zip(fared, rows.values(), strict=True):
        for name in ("mean_x", "mean_a", "tumbles"):
            assert abs(found[name].value - row[name]) < 4 * math.hypot(
                found[name].uncertainty, row[f"{name}_se"]
            )
        assert not warnings
    together = fared[0].found["dissipation"]
    alone = ad.swim(ad.Model(), walkers=512, seed=1).dissipation
    assert abs(together.value - alone.value) < 4 * math.hypot(together.uncertainty, alone.uncertainty)


@pytest.mark.parametrize(("model", "row"), swimming_rows())
@pytest.mark.thorough_after(cases=4)
def test_reference_table(model, row):
    settings = {name: row[name] for name in row.keys() & {*SWIM_SETTINGS, "duration"}}
    found = ad.swim(model, **settings, walkers=4096, seed=1)
    for name in ("mean_x", "var_x", "mean_a", "tumbles"):
        estimate = getattr(found, name)
        assert abs(estimate.value - row[name]) < 4 * math.hypot(estimate.uncertainty, row[f"{name}_se"])
    assert not found.warnings


def test_a_cold_cell_drifts_as_linear_theory_says():
    g, motor_slope, gradient = 0.5, 100, 0.6  # lambda'(a0) = lambda0 n / (2 a0)
    drift = gradient * motor_slope * g * 50 / (4 * Q * (Q**2 + 50 * Q + 50 * 5 * g))
    found = ad.swim(ad.Model(T=1e-6), gradient=gradient, duration=8, walkers=8192, seed=1)
    x, half = found.curves["mean_x"].value, len(found.time) // 8
    late = ad.Estimate((x[-1] - x[half]) / (8 - found.time[half]), found.mean_x.uncertainty / 7)
    assert pull(late, drift) < 4 and pull(late, 2 * drift) > 8 and pull(late, 0) > 8


def test_without_a_gradient_cells_diffuse_and_cost_what_they_do_at_rest():
    model = ad.Model(T=1e-6)
    found = ad.swim(model, gradient=0, walkers=8192, seed=1)
    spread = (4 - (1 - math.exp(-4 * Q)) / Q) / Q  # 2 D t with D = v^2 / 2q, less the first run
    assert pull(found.var_x, spread) < 4 and pull(found.var_x, spread * Q / 9) > 4
    assert pull(found.drift_velocity, 0) < 4 and pull(found.tumbles, 10) < 4
    assert pull(found.dissipation, 5 * model.T * 1.5**2) < 4


def test_only_cells_with_a_memory_gather():
    settings = {"place": "dish", "gradient": 2, "duration": 8, "walkers": 1024, "seed": 1}
    assert pull(ad.swim(ad.Model(), **settings).gathering, 1) > 8
    frozen = ad.swim(ad.Model(omega_a=300), memory="frozen", **settings)
    assert pull(frozen.gathering, 1) < 4 and np.hypot(frozen.x, frozen.y).max() <= 1 + 1e-6


@pytest.mark.parametrize("source", [(0.6, 0), (0, 0.6), (-0.4, -0.4)])
def test_cells_gather_on_the_side_of_the_source_and_are_counted_there(source):
    where = {"radius": 0.5, "source_x": source[0], "source_y": source[1]}
    found = ad.swim(ad.Model(), place="dish", gradient=6, **where, duration=2, walkers=512, seed=1)
    towards_source = (found.x * source[0] + found.y * source[1]) / math.hypot(*source)
    assert towards_source.mean() > 4 * towards_source.std() / math.sqrt(512)
    assert found.gathering.value > 1 + 4 * found.gathering.uncertainty
    (mark,) = found.charts()[0].series
    assert (mark.x[0], mark.y[0]) == (0.5 * source[0], 0.5 * source[1])


@pytest.mark.thorough
def test_the_dish_of_the_lab_gathers_as_a_brute_force_does():
    """The reference shares no code with us. It took Euler steps in C, and reflected each cell exactly where
    it met the rim. It counted the cells within r = 1/2 at every step from t = 10.5 to 21.

    Steps of 4, 2, 1, 0.5 and 0.25 thousandths gave 1.738, 1.760, 1.769, 1.776 and 1.777, from 200,000 to
    800,000 cells each. A line through these meets dt = 0 at 1.7802 +/- 0.0009.
    """
    found = ad.swim(ad.Model(), **DISH.to_dict(), seed=1).gathering
    assert pull(found, 1.7802) < 4 and found.uncertainty < 0.012


@pytest.mark.parametrize("source", [(0, 0), (0.3, 0.2), (0.75, 0), (-0.75, 0.75), (1, 1)])
def test_a_quarter_of_the_dish_is_near_the_source(source):
    dish = Swimming(place="dish", radius=2, source_x=source[0], source_y=source[1])
    x, y = np.meshgrid(*[np.linspace(-2, 2, 1500)] * 2)
    distances = dish.distance(x, y)[np.hypot(x, y) < 2]
    assert np.mean(distances < dish.near_source()) == pytest.approx(1 / 4, abs=1e-4)
    assert np.mean(distances < 1.001 * dish.near_source()) > 1 / 4 + 1e-4


def test_the_rim_is_a_mirror_and_so_keeps_each_cells_angular_momentum():
    cells = Cells(ad.Model(T=0), 200, dt=0.002, seed=1)
    cells.release(Swimming(place="dish", tumble_rate=1e-6, rotational_diffusion=0))

    def momentum():
        return cells.place[0] * np.sin(cells.heading) - cells.place[1] * np.cos(cells.heading)

    before, heading = momentum(), cells.heading.copy()
    cells.advance(2.1)  # longer than any chord
    assert (np.abs(cells.heading - heading) > 1e-3).all() and np.abs(momentum() - before).max() < 0.05


def test_cells_start_evenly_spread_and_a_short_swim_says_that_they_are_still_gathering():
    found = ad.swim(ad.Model(), place="dish", gradient=4, duration=2, walkers=4096, seed=1)
    curve = found.curves["gathering"]
    assert abs(curve.value[0] - 1) < 4 * curve.uncertainty[0] and "still gathering" in found.warnings[0]


def test_the_motor_of_an_array_feels_the_mean_of_its_units():
    model = ad.Model(T=1e-8, units=3, a0=0.4)
    found = ad.swim(model, gradient=0, motor_half=0.42, duration=0.2, walkers=128, seed=1)
    assert found.tumbles.value == pytest.approx(20 / (1 + (0.42 / 0.4) ** 10), rel=1e-3)


REAL_CELL = ad.Model(s=100, a0=0.3, omega_a=20, omega_m=0.03, T=2e-4, hill=6)
E_COLI = {"swim_speed": 20, "tumble_rate": 1, "rotational_diffusion": 0.062}


@pytest.mark.parametrize(("gradient", "x", "x_se", "tumbles"), [(2e-4, 78, 3, 0.953), (1e-3, 596, 5, 0.498)])
def test_a_cell_in_seconds_and_micrometres_swims_as_a_brute_force_does(gradient, x, x_se, tumbles):
    found = ad.swim(
        REAL_CELL, **E_COLI, motor_half=0.3, gradient=gradient, duration=100, walkers=2048, seed=1
    )
    assert abs(found.mean_x.value - x) < 4 * math.hypot(found.mean_x.uncertainty, x_se)
    # The brute force gives no error for its tumbles. Its Euler steps are good to 0.5%.
    assert abs(found.tumbles.value - tumbles) < 4 * found.tumbles.uncertainty + 0.005 * tumbles
    assert not found.warnings


def test_only_a_slow_cell_that_adapts_in_the_open_takes_longer_steps():
    def stretch(model, duration=100, **settings):
        swimming = Swimming(**(E_COLI | {"gradient": 1e-3} | settings))
        return step_of_a_swim(model, swimming, duration) / swimming_step(model, swimming)

    assert 1.5 < stretch(REAL_CELL) <= 2
    assert stretch(REAL_CELL, memory="frozen") == stretch(REAL_CELL, duration=1) == 1
    assert stretch(REAL_CELL, place="dish", radius=200) == stretch(REAL_CELL, tumble_rate=10) == 1
    assert stretch(REAL_CELL.replace(beta=0)) == stretch(REAL_CELL.replace(omega_a=1e-6)) == 1


def test_float32_is_for_cells_whose_noise_hides_its_rounding():
    assert float32_will_do(REAL_CELL, 0.02)
    for change in ({"T": 1e-6}, {"T": 0}, {"omega_m": 1e-6}, {"walls": "soft"}):
        assert not float32_will_do(REAL_CELL.replace(**change), 0.02)


@pytest.mark.parametrize(("motor_half", "state"), [(0.5, "off"), (0.2, "on")])
def test_a_motor_far_from_its_working_point_is_named_with_its_rate_and_a_remedy(motor_half, state):
    found = ad.swim(REAL_CELL, **E_COLI, motor_half=motor_half, gradient=0, duration=5, walkers=256, seed=1)
    (warning,) = found.warnings
    foretold = float(re.search(r"about ([\d.]+) times", warning)[1])
    assert f"nearly always {state}" in warning and "set motor_half to 0.3" in warning
    assert foretold == pytest.approx(found.tumbles.value, rel=0.15)


def test_a_swim_is_saved_repeated_swept_and_shown(here, cli):
    quick = "--walkers 256 --duration 0.5 --seed 1"
    for name in ("s.json", "s.csv"):
        assert cli(f"swim --place dish {quick} --out {name}")[0] == cli(f"show {name}")[0] == 0
    assert cli("swim s.json --out again.json")[0] == 0
    assert ad.load("again.json")["gathering"] == ad.load("s.json")["gathering"]
    assert isinstance(ad.load("s.csv")[0]["gathering"], float)
    assert cli(f"sweep gradient=0,2 {quick} --jobs 1 --out t.csv")[0] == cli("show t.csv")[0] == 0
    assert [row["gradient"] for row in ad.load("t.csv")] == [0, 2]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [({"radius": 2}, "--place dish"), ({"gradeint": 1}, "gradient"), ({"memory": 1}, "frozen")],
)
def test_bad_settings_are_explained(settings, cause):
    with pytest.raises(ad.InputError, match=cause):
        ad.swim(ad.Model(), **settings)


def test_columns_that_a_user_named_before_we_did_stay_theirs(here):
    header, *lines = (DATA / "version1" / "sweep.csv").read_text(encoding="utf-8").splitlines()
    text = "\n".join([header + ",Place,memory,Hill", *(line + ",room 3,8 GB,Ann" for line in lines), ""])
    (here / "old.csv").write_text(text, encoding="utf-8")
    row = ad.load("old.csv")[0]
    assert (row["Place"], row["memory"], row["Hill"]) == ("room 3", "8 GB", "Ann")
