"""The built-in lessons are true, and what they say can be seen at 80 x 24."""

import math
import re

import numpy as np
import pytest
from seeing import SEEN, Screen

import adaptsim as ad
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.check import long_steps, wait
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.readout import NAMES
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import LabState

# Every number that a lesson states, other than a parameter: for each step, the quantity that it gives.
# "<" or ">" marks a bound, and "-" the size of a negative value. "curve" is to be read off the trace, "slope"
# is dG/dm at the fixed point, and "next" is a parameter that a later step sets.
NUMBERS = {
    "food": {2: {"1": "gathering"}, 3: {"1.8": "gathering"}, 5: {"1": "<gathering"}},
    "response": {
        2: {"0.5": "mean_a"},
        3: {"0.5": "adaptation_time"},
        4: {"0.22": "-curve peak_response"},
        5: {"0.5": "mean_a", "0.01": "<error"},
    },
    "noise": {
        3: {"0.12": "width_a"},
        4: {"0.06": "width_a", "0.12": "ghost width_a"},
        5: {"0.06": "width_a", "0.0001": "next"},
        6: {"0.012": "width_a"},
    },
    "equilibrium": {1: {"0": "next"}, 2: {"0": "next"}, 5: {"0.5": "slope"}},
    "circulation": {1: {"0.11": "dissipation"}},
    "range": {1: {"2.85": "mean_m"}, 2: {"10000": "next"}, 3: {"0.4": ">error"}, 4: {"0.11": "dissipation"}},
    "laws": {
        1: {"0.11": "dissipation", "0": "error"},
        2: {"0.84": "error", "0.01": "<dissipation"},
        6: {"0.009": "exact error", "0.04": "dissipation"},
    },
    "pairs": {1: {"0.22": "dissipation"}, 3: {"0.14": "<dissipation"}},
    "arrays": {n: {text: "dissipation_per_unit"} for n, text in ((1, "0.05"), (3, "0.04"), (4, "0.01"))},
    "changes": {
        2: {"0.22": "-peak_response"},
        4: {"0.11": "-peak_response"},
        5: {"0.11": "gain"},
        7: {"0.06": "<gain"},
    },
}
NEED_THE_SOLVER = {("laws", 6), ("laws", 7)}  # for their exact curves


def ratio_to_ghost(state, name):
    return state.live.estimates()[name].value / state.ghost.estimates[name].value


def dips(state):
    began, samples = state.live.response.began, state.live.history
    return [min(each.mean_a for each in samples if 0 < each.time - began - 2 * n < 1) for n in range(4)]


def correlation(x):
    return np.corrcoef(x[0], x[-1])[0, 1]


# What a lesson says in words, once the step is done.
WORDS = {
    ("food", 5): lambda s: abs(s.scene.running.estimates()["dissipation"].value) < 0.01,
    ("food", 7): lambda s: np.mean(s.scene.running.ensemble.a < 0.3) > 0.99,
    ("response", 4): lambda s: abs(min(each.mean_a for each in s.live.history) - 0.28) < 0.01,
    ("noise", 4): lambda s: all(abs(ratio_to_ghost(s, name) - 0.5) < 0.02 for name in ("width_a", "width_m")),
    ("equilibrium", 3): lambda s: np.mean(np.abs(s.live.ensemble.m - 1.5) < 0.7) < 0.05,
    ("equilibrium", 4): lambda s: ratio_to_ghost(s, "width_m") > 2,
    ("circulation", 4): lambda s: abs(ratio_to_ghost(s, "dissipation") - 0.5) < 0.05,
    ("range", 3): lambda s: ratio_to_ghost(s, "dissipation") < 0.5 and s.live.ensemble.m.mean() > 3.9,
    ("laws", 2): lambda s: s.live.ensemble.m.mean() > 3.95,
    ("laws", 4): lambda s: abs(s.live.estimates()["dissipation"].value / 0.11 - 0.5) < 0.05,
    ("laws", 5): lambda s: sorted(model.s for model in s.settled_states) == [1000, 6000, 1e6],
    ("laws", 6): lambda s: {model.s for model in s.settled_states} == {20},
    ("pairs", 1): lambda s: max(abs(correlation(x)) for x in (s.live.ensemble.a, s.live.ensemble.m)) < 0.06,
    ("pairs", 3): lambda s: correlation(s.live.ensemble.m) > 0.95,
    ("pairs", 4): lambda s: correlation(s.live.ensemble.a) > 0.9 > -0.7 > correlation(s.live.ensemble.m),
    ("arrays", 3): lambda s: correlation(s.live.ensemble.m[:2]) > 0.8 > 0.4 > correlation(s.live.ensemble.m),
    ("arrays", 4): lambda s: correlation(s.live.ensemble.m) > 0.95,
    ("changes", 2): lambda s: np.ptp(dips(s)) < 0.015,
}


def is_steady(state):
    live = state.live
    if state.view == "swim":
        return state.scene.running.elapsed > 2
    return live.averaged_time > 0.3 or live.time_to_settle > 20 or live.stimulus


def screen_of(run):
    """The picture, the bars and the readout, as they are at 80 x 24."""
    views, step = Views(run.state), run.step
    rows_of_bars, rows_of_numbers = 2 * len(step.bars), 1 + len(step.readout)
    stage = views.chosen(52, 21 - rows_of_bars - rows_of_numbers)
    bars = views.bars(step.bars, 52, rows_of_bars)
    return Screen(stage, bars, views.readout(step.readout, 52, rows_of_numbers), run.changes)


def estimate_of(state, name, meaning):
    if meaning.startswith("exact"):
        for job in state.exact.missing(curve=False):
            state.exact.keep(job, carry_out(job))
        return ad.Estimate(state.exact.values()[name], 0)
    estimates = state.ghost.estimates if "ghost" in meaning else state.shown.estimates()
    return estimates.get(name) or state.live.response.found[name]


def half_of_last_digit(text):
    """A whole number, such as 0 or 1, is held to two decimals."""
    digits, _, power = text.partition("e")
    decimals = len(digits.partition(".")[2]) or 2
    return 0.5 * 10.0 ** (int(power or 0) - decimals)


def is_true(run, text, meaning):
    number = float(text)
    if meaning == "next":
        later_steps = run.lesson.steps[run.index :]
        return any(number in (*later.model.values(), *later.solution.values()) for later in later_steps)
    if meaning == "slope":
        m = math.log(20) / 2 + np.array([-1e-4, 1e-4])
        return np.ptp(1 / (1 + 20 * np.exp(-2 * m))) / 2e-4 == pytest.approx(number)
    name = meaning.lstrip("<>-").split()[-1]
    is_shown = name in (*run.step.readout, *run.step.bars) and NAMES[name] in screen_of(run).text
    assert is_shown or "curve" in meaning, f"{name} is not on the screen"
    found = estimate_of(run.state, name, meaning)
    if meaning.startswith("<"):
        return found.value < number
    if meaning.startswith(">"):
        return found.value > number
    value = -found.value if meaning.startswith("-") else found.value
    return abs(value - number) < half_of_last_digit(text) + 3 * found.uncertainty


def check_numbers(run, claims):
    """Each number that the student now reads is a parameter, or a claim that is true. Returns them all."""
    step = run.step
    place = f"step {run.index + 1}"
    given = [*run.state.live.model.to_dict().values(), *step.solution.values(), *step.stimulus.values()]
    given += [each.value for each in step.check]
    said = " ".join([*run.paragraphs, *step.choices]).replace("1/e", "")
    numbers = re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?", said)
    for text in numbers:
        if text in claims:
            assert is_true(run, text, claims[text]), f"{place}: {text}, {claims[text]}"
        else:
            assert float(text) in given, f"{place}: {text} is checked by nothing"
    return numbers


@pytest.mark.parametrize("name", built_in_lessons())
def test_a_lesson_fits_and_every_number_in_it_is_true_and_on_the_screen(name):
    lesson = load_lesson(name)
    state = LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 2048}))
    run = LessonRun(lesson, state, StudentRecord().attempts(lesson))
    assert long_steps(lesson) == []
    screens = {}
    for number, step in enumerate(lesson.steps, 1):
        claims = NUMBERS[name].get(number, {})
        assert run.index + 1 == number and step.free is not None
        if step.model or step.check:
            wait(run, 20, lambda: is_steady(state))
            assert not run.passed
        read = check_numbers(run, {} if step.check else claims)
        if step.choices:
            assert claims.keys() <= set(read), f"step {number} no longer says what is checked"
            run.choose(step.answer)
            continue
        if step.check or step.ask == "number":
            assert step.hint and not re.search(r"[<>]=? ?\d|_", step.hint)
            run.show_me()
            assert wait(run, 30, lambda: run.done)
        elif step.ask:
            run.answer("Because.")
        read += check_numbers(run, claims)
        assert claims.keys() <= set(read), f"step {number} no longer says what is checked"
        if (name, number) in WORDS:
            assert WORDS[name, number](state), f"step {number}"
        if (name, number) in NEED_THE_SOLVER:
            for job in state.scene.missing_jobs(curve_wanted=False):
                state.exact.keep(job, carry_out(job))
        screens[number] = screen_of(run)
        run.go_on()
    SEEN[name](screens)


def test_the_threshold_of_driving_is_the_true_one_and_is_not_given_away():
    *earlier, question = load_lesson("equilibrium").steps
    assert question.target.value == pytest.approx(ad.theory.beta_c(ad.Model()), abs=1e-4)
    for step in [*earlier, question]:
        assert "0.3" not in step.text + step.hint + step.explanation


@pytest.mark.parametrize("name", built_in_lessons())
def test_a_task_that_asks_for_a_search_does_not_name_a_value_that_solves_it(name):
    for step in load_lesson(name).steps:
        if re.search(r"Find|until|Repair", step.text):
            stated = re.findall(r"\d+(?:\.\d+)?", f"{step.text} {step.hint}")
            assert not set(map(float, stated)) & set(step.solution.values())


def test_the_right_choice_is_in_every_place_now_and_then():
    answers = [step.answer for name in built_in_lessons() for step in load_lesson(name).steps if step.choices]
    assert min(map(answers.count, range(3))) >= 3
