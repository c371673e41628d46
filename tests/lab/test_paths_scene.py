"""The scene Paths: its count, its pictures, and the ways to repeat it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from seeing import text_of

import adaptsim as ad
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import LabState

answer_to = cache(carry_out)


def showing(**changes):
    state = LabState(LiveRun(ad.Model(), {"seed": 1, "walkers": 32}))
    state.show_scene("paths")
    state.change(changes)
    return state


def count_on(state, frames):
    for job in state.scene.needed_jobs():
        state.exact.keep(job, answer_to(job))
    for _ in range(frames):
        state.advance(1)
    return state.shown


def picture(state):
    return text_of(Views(state).chosen(52, 16))


def readout(state):
    return text_of(Views(state).readout(state.scene.readout_names(), 80, 6))


def test_it_waits_for_the_solver_and_then_fills_on_axes_that_stay_still():
    state = showing()
    state.advance(1)
    assert "solving" in readout(state) and state.shown.paths == 0
    assert state.scene.missing_jobs(curve_wanted=False) == state.scene.needed_jobs() != []
    pictures = []
    for _ in range(3):
        count_on(state, frames=8)
        pictures.append(picture(state).splitlines())
    axes = [([line[:7] for line in lines], lines[-3:]) for lines in pictures]
    assert axes[0] == axes[1] == axes[2]
    full_cells = ["".join(lines).count("█") for lines in pictures]
    assert full_cells[0] < full_cells[1] < full_cells[2]

    count = state.shown
    assert len(np.unique(count.entropy)) == count.paths  # no batch repeats another
    found = count.estimates()
    for name, true_value in {"mean_entropy": 1.108, "var_entropy": 2.63, "exponential_mean": 1}.items():
        assert abs(found[name].value - true_value) < 3 * found[name].uncertainty < 0.2 * true_value
    assert "exact 1.108" in readout(state)
    state.switch(on=["blind"])
    assert "1.108" not in readout(state)


def test_a_count_ends_and_a_change_starts_another_beside_the_pinned_one():
    state = showing(path_duration=0.01)
    count = count_on(state, frames=0)
    count.plan = replace(count.plan, walkers=4000)
    count_on(state, frames=130)
    state.advance(1000)
    assert count.settled and count.paths == 4000
    state.switch(on=["ghost"])
    state.change({"path_duration": 0.05})
    assert state.scene.needed_jobs() == [] and state.shown.paths == 0 and not state.shown.settled
    count_on(state, frames=1)
    assert "before: duration = 0.01" in picture(state) and "now: duration = 0.05" in picture(state)
    assert f"before {count.entropy.mean():.3g}" in readout(state)
    state.change({"s": 30})
    assert state.shown.paths == 0 and state.scene.needed_jobs()
    state.show_scene("lab")
    assert state.ghost is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"T": 0}, "nothing fluctuates"),
        ({"coupling": "activity"}, "receptor alone"),
        ({"path_duration": 1e12}, "steps"),
    ],
)
def test_where_there_can_be_no_paths_a_sentence_says_why(changes, words):
    state = showing(**changes)
    count_on(state, frames=2)
    assert words in " ".join(picture(state).split())
    assert state.scene.needed_jobs() == [] and "mean_entropy" not in state.facts()


def test_long_paths_take_several_frames_and_get_a_remark_on_rare_ones():
    state = showing(path_duration=3)
    assert count_on(state, frames=1).paths == 0 and "% done" in readout(state)
    assert count_on(state, frames=9).paths > 0 and "rare paths carry" in readout(state)
    assert "counting" in readout(state)
    state.view = "theorem"
    assert "too few paths" in picture(state)


def test_in_equilibrium_the_theorem_does_not_ask_for_more_paths():
    state = showing(beta=0)
    count_on(state, frames=2)
    state.view = "theorem"
    assert "ds = 0 on every path" in picture(state) and "too few" not in picture(state)


def test_its_saved_paths_show_as_a_histogram_with_their_duration(cli):
    state = showing(path_duration=0.02)
    ad.save(state.scene.data(), "none.csv")
    assert cli("show none.csv")[0] == 0
    count = count_on(state, frames=1)
    ad.save(state.scene.data(), "paths.csv")
    table = ad.load("paths.csv")
    assert table["path_entropy"] == pytest.approx(count.entropy) and set(table["duration"]) == {0.02}
    (chart,) = table.charts()
    areas = [np.sum(np.diff(side.x)[::2] * side.y[::2]) for side in chart.series]
    assert areas == pytest.approx([np.mean(count.entropy < 0), np.mean(count.entropy > 0)])
    assert "duration = 0.02" in chart.title


def test_its_directions_and_its_setup_repeat_it(cli):
    state = showing(path_duration=0.02)
    directions = state.scene.directions()
    assert directions.command == "adaptsim fluctuations --duration 0.02 --seed 1"
    assert directions.reopening == "adaptsim-tui --seed 1" and "duration to 0.02" in directions.then
    assert "ad.fluctuations(model, duration=0.02, seed=1)" in directions.python
    ad.save(state.setup(), "paths.toml")
    assert '"duration": 0.02' in cli("fluctuations paths.toml --walkers 1000 --json")[1]
