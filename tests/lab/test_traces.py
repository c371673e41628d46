"""The traces, the plot of gains, and the keys with which a lesson makes a comparison visible."""

import numpy as np
import pytest
from seeing import height, panel, solid, text_of, thin

import adaptsim as ad
from adaptsim.draw.palette import Palette
from adaptsim.draw.plot_parts.ruling import ruled
from adaptsim.draw.scale import Scale
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.lesson import load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures import colours
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import LabState
from adaptsim.lab.traces.gain import measured_gains


def new_lab(model=None):
    return LabState(LiveRun(model or ad.Model(), {"seed": 1, "walkers": 256}))


def play(state, **stimulus):
    state.live.stop()
    state.start_from_rest()
    state.set(stimulus)
    state.play()
    while not state.live.response.finished:
        state.advance(4)
    state.collect()


def lesson_of(folder, text):
    (folder / "own.toml").write_text(text, encoding="utf-8")
    return load_lesson(folder / "own.toml")


def test_the_exact_course_lies_on_the_solid_line_and_leaves_most_of_it_to_be_seen():
    state = new_lab()
    play(state, stimulus="step")
    for job in state.exact.missing(curve=False):
        state.exact.keep(job, carry_out(job))
    state.view = "a"
    area = panel(Views(state).chosen(70, 20), "activity")
    beads = np.argwhere(area.ink == Palette().ink(colours.EXACT))
    line = np.argwhere(area.ink == Palette().ink(colours.ACTIVITY))
    assert 6 <= len(beads) < len(line) / 5
    assert all(np.abs(line - bead).max(axis=1).min() <= 1 for bead in beads)


def test_a_held_axis_keeps_its_scale_where_a_free_one_follows_the_curve():
    state = new_lab()
    play(state, stimulus="step")
    state.view = "a"
    free = height(solid(panel(Views(state).chosen(52, 24), "activity")))
    state.held_axes = {"a": (0, 1)}
    area = panel(Views(state).chosen(52, 24), "activity")
    assert height(solid(area)) == pytest.approx(0.22 * 2 * len(area.glyphs), abs=2)
    assert free > 2 * height(solid(area))


@pytest.mark.parametrize("rows", [2, 3, 5, 9, 30])
@pytest.mark.parametrize(
    ("wanted", "anchor"),
    [
        (Scale(0, 250), None),
        (Scale(0.22, 0.57), 0.5),
        (Scale(0, 0.7), 0.37),
        (Scale(1.2, 1.8), None),
        (Scale(-2e-15, 2e-15), None),
        (Scale(2, 300, log=True), 3),
        (Scale(13, 30, log=True), 20),
    ],
)
def test_each_label_of_a_trace_is_true_for_the_middle_of_its_row(wanted, anchor, rows):
    scale, ticks = ruled(wanted, rows, anchor)
    assert scale.low <= wanted.low and wanted.high <= scale.high
    values = [float(tick.label) for tick in ticks]
    heights = rows * scale.fraction(values)
    assert heights == pytest.approx([int(rows * tick.fraction) + 0.5 for tick in ticks], abs=0.15)
    assert len(ticks) >= 2 and len(set(np.diff(heights.astype(int)))) == 1
    assert anchor is None or anchor in values


def test_gains_of_another_model_or_fold_are_not_mixed_in():
    state = new_lab()
    play(state, stimulus="sine", fold=1.5, period=0.1)
    assert list(measured_gains(state)) == [0.1] and "gain" in state.scene.views_on_offer()
    for other in ({"fold": 2}, {"fold": 1.5, "beta": 0.5}):
        state.set(other)
        assert measured_gains(state) == {}


@pytest.mark.parametrize("palette", [Palette(), Palette(ascii=True), Palette(colour=False)])
def test_every_view_with_a_ghost_fits_any_size(palette):
    state = new_lab()
    state.palette = palette
    play(state, stimulus="sine", period=0.1)
    state.switch(on=["ghost"])
    play(state, period=0.05)
    views = Views(state)
    for size in [(8, 2), (19, 5), (30, 8), (12, 17), (52, 10), (100, 30)]:
        for state.view in ("traces", "s", "heat", "gain"):
            assert views.chosen(*size).glyphs.shape == size[::-1]
        assert views.trace("s", *size).glyphs.shape == views.bars(["gain"], *size).glyphs.shape


COMPARING = """
[[steps]]
text = "Play."
view = "a"
stimulus = { stimulus = "sine", fold = 1.5, period = 0.5 }
check = "gain > 0"
solution = { stimulus = "sine" }
[[steps]]
text = "Play a faster one."
view = "gain"
model = { T = 0.02 }
show = "ghost"
axes = { a = [0.35, 0.65] }
stimulus = { period = 0.05 }
check = "gain > 0"
solution = { stimulus = "sine" }
"""


def test_the_run_to_compare_with_is_there_after_a_skip_and_after_show_me(tmp_path):
    lesson = lesson_of(tmp_path, COMPARING)
    state = new_lab()
    run = LessonRun(lesson, state, StudentRecord().attempts(lesson))
    run.go_on()
    run.show_me()
    while not run.done:
        state.advance(4)
        run.observe()
    picture = Views(state).chosen(60, 36)
    area = panel(picture, "activity")
    # A gain of 0.24, times ln 1.5, to either side. On average, a line touches one row more than it spans.
    assert height(thin(area, colours.GHOST)) == pytest.approx(0.195 / 0.3 * len(area.glyphs) + 1, abs=2)
    assert "before: T = 0.01, period = 0.5" in text_of(picture) and "cycles" in text_of(picture)
    assert run.changes == ["temperature T: 0.01 → 0.02", "period of s: 0.5 → 0.05"]
    state.leave_lesson()
    assert state.held_axes == {}


@pytest.mark.parametrize(
    ("entry", "complaint"),
    [
        ("axes = [0, 1]", "a = [0.2, 0.6]"),
        ("axes = { b = [0, 1] }", "'b'"),
        ("axes = { a = 1 }", "Two limits"),
        ("axes = { a = [1, 0] }", "no room"),
        ("axes = { a = [0, nan] }", "upper limit"),
        ('axes = { a = ["low", 1] }', "lower limit"),
        ('view = "traces"\ntraces = ["x"]', "'x'"),
        ('traces = ["a"]', "would not be shown"),
        ('bars = ["cost"]', "'cost'"),
        ('view = "swim"\nbars = ["dissipation"]', "no ghost"),
    ],
)
def test_a_faulty_key_of_a_comparison_is_named(tmp_path, entry, complaint):
    with pytest.raises(ad.InputError) as refusal:
        lesson_of(tmp_path, f'[[steps]]\ntext = "Look."\n{entry}')
    assert "step 1" in str(refusal.value) and complaint in str(refusal.value)
