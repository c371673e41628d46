"""The built-in lessons are true, and what they say can be seen at 80 x 24."""

import re

import numpy as np
import pytest

import adaptsim as ad
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.lessons.check import long_steps, wait
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.lab.lessons.record import StudentRecord
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.readout import NAMES
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.state import LabState

# Every number that a lesson states, other than a parameter: for each step, the quantity that it gives.
# "<" or ">" marks a bound, "-" a size, and "model" a number of the model's own view.
NUMBERS = {
    "food": {1: {"1": "gathering"}, 3: {"1.8": "gathering"}, 5: {"1": "<gathering"}},
    "response": {
        2: {"0.5": "mean_a"},
        3: {"0.5": "adaptation_time"},
        4: {"0.22": "-peak_response"},
        5: {"0.5": "mean_a", "0.01": "<error"},
    },
    "noise": {
        3: {"0.12": "width_a"},
        4: {"0.06": "width_a", "0.12": "ghost width_a"},
        5: {"0.06": "width_a", "0.0001": "next"},
        6: {"0.012": "width_a"},
    },
    "equilibrium": {1: {"0": "next"}, 2: {"0": "next"}, 5: {"0.333": "model"}},
    "circulation": {1: {"0.11": "dissipation"}},
    "range": {1: {"2.85": "mean_m"}, 2: {"10000": "next"}, 3: {"0.4": ">error"}, 4: {"0.11": "dissipation"}},
    "laws": {
        1: {"0.11": "dissipation", "0": "error"},
        2: {"0.84": "error", "0.01": "<dissipation"},
        4: {"0.05": "dissipation"},
        6: {"0.009": "exact error", "0.04": "dissipation"},
        7: {"1.6e-10": "exact error"},
    },
    "pairs": {1: {"0.22": "dissipation"}, 3: {"0.14": "<dissipation"}},
    "arrays": {n: {text: "dissipation_per_unit"} for n, text in ((1, "0.05"), (3, "0.04"), (4, "0.01"))},
    "changes": {
        2: {"0.22": "-peak_response"},
        4: {"0.11": "-peak_response"},
        5: {"0.11": "gain"},
        7: {"0.06": "gain"},
    },
}


def ratio_to_ghost(state, name):
    return state.live.estimates()[name].value / state.ghost.estimates[name].value


def dips(state):
    began, samples = state.live.response.began, state.live.history
    return [min(each.mean_a for each in samples if 0 < each.time - began - 2 * n < 1) for n in range(4)]


def correlation(x):
    return np.corrcoef(x[0], x[-1])[0, 1]


# What a lesson says in words, once the step is done.
WORDS = {
    ("food", 5): lambda s: abs(s.dish.estimates()["dissipation"].value) < 0.01,
    ("food", 7): lambda s: np.mean(s.dish.ensemble.a < 0.3) > 0.99,
    ("response", 4): lambda s: abs(min(each.mean_a for each in s.live.history) - 0.28) < 0.01,
    ("noise", 4): lambda s: all(abs(ratio_to_ghost(s, name) - 0.5) < 0.02 for name in ("width_a", "width_m")),
    ("equilibrium", 3): lambda s: np.mean(np.abs(s.live.ensemble.m - 1.5) < 0.7) < 0.05,
    ("circulation", 4): lambda s: abs(ratio_to_ghost(s, "dissipation") - 0.5) < 0.05,
    ("range", 3): lambda s: ratio_to_ghost(s, "dissipation") < 0.5 and s.live.ensemble.m.mean() > 3.9,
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
        return state.dish.elapsed > 2
    return live.averaged_time > 0.3 or live.time_to_settle > 20 or live.stimulus


def on_screen(run):
    views, rows = Views(run.state), 1 + len(run.step.readout)
    pictures = views.chosen(52, 22 - rows), views.readout(run.step.readout, 52, rows)
    return "\n".join("".join(row) for picture in pictures for row in picture.glyphs)


def check_number(run, text, meaning):
    state, step, name = run.state, run.step, meaning.lstrip("<>-").split()[-1]
    if meaning == "next":
        return any(
            float(text) in (*later.model.values(), *later.solution.values())
            for later in run.lesson.steps[run.index :]
        )
    if meaning == "model":
        return text in on_screen(run) and float(text) == round(ad.theory.beta_c(ad.Model()), 3)
    assert name in step.readout and NAMES[name] in on_screen(run), f"{name} is not on the screen"
    found = (state.ghost.estimates if "ghost" in meaning else state.shown.estimates()).get(name)
    if meaning.startswith("exact"):
        for job in state.exact.missing(curve=False):
            state.exact.keep(job, carry_out(job))
        found = ad.Estimate(state.exact.values()[name], 0)
    found = found or state.live.response.found[name]
    if meaning[0] in "<>":
        return (found.value - float(text)) * (1 if meaning[0] == ">" else -1) > 0
    digits, _, power = text.partition("e")
    half_a_digit = 0.5 * 10.0 ** (int(power or 0) - (len(digits.partition(".")[2]) or 2))
    return abs(abs(found.value) - float(text)) < half_a_digit + 3 * found.uncertainty


def check_numbers(run, claims):
    step, place = run.step, f"step {run.index + 1}"
    given = [*run.state.live.model.to_dict().values(), *step.solution.values(), *step.stimulus.values()]
    given += [each.value for each in step.check]
    said = " ".join([*run.paragraphs, *step.choices]).replace("1/e", "")
    for text in re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?", said):
        if meaning := claims.get(text):
            assert check_number(run, text, meaning), f"{place}: {text}, {meaning}"
        else:
            assert float(text) in given, f"{place}: {text} is checked by nothing"


@pytest.mark.parametrize("name", built_in_lessons())
def test_a_lesson_fits_and_every_number_in_it_is_true_and_on_the_screen(name):
    lesson = load_lesson(name)
    state = LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 2048}))
    run = LessonRun(lesson, state, StudentRecord().attempts(lesson))
    assert long_steps(lesson) == []
    for number, step in enumerate(lesson.steps, 1):
        claims = NUMBERS[name].get(number, {})
        assert run.index + 1 == number and step.free is not None
        if step.model or step.check:
            wait(run, 20, lambda: is_steady(state))
            assert not run.passed
        check_numbers(run, {} if step.check else claims)
        if step.choices:
            run.choose(step.answer)
            continue
        if step.check or step.ask == "number":
            assert step.hint and not re.search(r"[<>]=? ?\d|_", step.hint)
            run.show_me()
            assert wait(run, 30, lambda: run.done)
        elif step.ask:
            run.answer("Because.")
        check_numbers(run, claims)
        assert WORDS.get((name, number), bool)(state), f"step {number}"
        run.go_on()


def test_the_right_choice_is_in_every_place_now_and_then():
    answers = [step.answer for name in built_in_lessons() for step in load_lesson(name).steps if step.choices]
    assert min(map(answers.count, range(3))) >= 3
