"""From a recording to a cell that swims: by command, in Python and in the lab."""

import json

import numpy as np
import pytest
from support import DATA

import adaptsim as ad
from adaptsim.draw.palette import Palette
from adaptsim.files.setup_document import resting_part
from adaptsim.lab.opening import open_lab

POPULATION = DATA / "recordings" / "population.csv"
QUICK = ["--walkers", "128", "--duration", "2", "--seed", "1", "--json"]


def refitted(here, header, factor):
    """The same recording on another clock."""
    table = np.loadtxt(POPULATION, delimiter=",", skiprows=1) * [factor, 1, 1]
    np.savetxt(here / "other.csv", table, delimiter=",", header=f"{header},stimulus,activity", comments="")
    return ad.fit("other.csv")


def test_a_fitted_cell_tumbles_once_a_second_and_its_file_says_what_was_assumed(here, cli):
    code, _, said = cli(["fit", str(POPULATION), "--hill", "6", "--out", "cell.toml"])
    assert code == 0 and "adaptsim swim cell.toml" in said
    for text in (said, (here / "cell.toml").read_text(encoding="utf-8")):
        assert "Fitted: a0, omega_m." in text and "Given by you: hill." in text and "E. coli" in text
    code, out, _ = cli("swim cell.toml --walkers 128 --seed 1 --json")
    swum = json.loads(out)
    assert code == 0 and swum["tumbles"]["value"] == pytest.approx(1, abs=0.1)
    assert swum["settings"]["motor_half"] == swum["model"]["a0"] and swum["settings"]["duration"] == 200
    code, out, _ = cli(["swim", "cell.toml", "--place", "open", "--s", "50", *QUICK[:-1]])
    assert code == 0 and "Lengths are in um. Time is in s" in " ".join(out.split())
    assert cli(["sweep", "cell.toml", "gradient=0,1e-3", "--jobs", "1", *QUICK])[0] == 0


def test_its_own_dish_and_duration_show_a_clear_gathering_without_a_warning():
    cell = ad.fit(POPULATION)
    with pytest.raises(ad.InputError, match="cell.swimming"):
        ad.swim(cell)
    found = ad.swim(cell.model, **cell.swimming, walkers=1024, seed=1)
    assert found.gathering.value > 1 + 4 * found.gathering.uncertainty and not found.warnings


def test_the_two_parts_of_its_setup_keep_their_own_durations(here, cli):
    cell = ad.fit(POPULATION)
    ad.save(cell, "cell.toml")
    setup = ad.load("cell.toml")
    assert setup.swimming.items() <= cell.swimming.items() and setup.swimming["duration"] == 200
    assert setup.settings == {} and setup.stimulus == cell.recording
    for name in ("again.toml", "again.json"):
        ad.save(setup, name)
        assert ad.load(name) == setup == ad.Setup.from_values(setup.values())
    assert ad.Setup.from_values(resting_part(setup.values())) == ad.Setup(cell.model, stimulus=cell.recording)
    assert cli("run cell.toml --walkers 2 --duration 2 --burn-in 0 --json")[0] == 0


@pytest.mark.parametrize(
    ("header", "factor", "seconds", "reason"),
    [
        ("time (ms)", 1000, 1e-3, "in ms"),
        ("time (min)", 1 / 60, 60, "in min"),
        ("time", 1, 1, "taken to be in seconds"),
        ("time", 1000, 7e-4, "unknown"),
        ("time (frames)", 0.4, 2, "unknown"),
    ],
)
def test_it_swims_on_the_clock_of_its_recording(here, header, factor, seconds, reason):
    cell = refitted(here, header, factor)
    assert cell.swimming["tumble_rate"] == seconds and cell.swimming["swim_speed"] == 20 * seconds
    assert reason in cell.origins()[-1]


def test_a_setup_of_the_last_release_swims_but_is_told_of_its_motor(cli):
    code, out, _ = cli(["swim", str(DATA / "version1" / "fitted_cell.toml"), *QUICK[:2], "--json"])
    assert code == 0 and "working point" in json.loads(out)["warnings"][0]


def test_the_lab_opens_on_the_recording_and_has_the_cells_own_dish(here):
    ad.save(ad.fit(POPULATION), "cell.toml")
    setup = ad.load("cell.toml")
    small = ad.Setup(setup.model, {"walkers": 128, "seed": 1}, setup.stimulus, setup.swimming)
    state = open_lab(small, Palette(), may_greet=False)
    assert state.recording and state.scene.name != "swim"
    state.show_scene("swim")
    for _ in range(150):
        state.advance(1)
    dish = state.scene.running
    assert dish.ensemble.time > 100 and np.mean(dish.ensemble.tumbles) / dish.elapsed == pytest.approx(
        1, abs=0.2
    )
    low, high = next(each.slider for each in state.scene.sliders() if each.name == "gradient")
    assert low < setup.swimming["gradient"] < high < 0.1
