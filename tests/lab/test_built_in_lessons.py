"""The built-in lessons are true, and what they say can be seen at 80 x 24."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pytest
from seeing import SEEN, Screen

import adaptsim as ad
from adaptsim.lab.exact_values import carry_out
from adaptsim.lab.homework.record import StudentRecord
from adaptsim.lab.lessons.checking.play import long_steps, wait
from adaptsim.lab.lessons.lesson import built_in_lessons, load_lesson
from adaptsim.lab.lessons.run import LessonRun
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.readout import NAMES
from adaptsim.lab.pictures.views import Views
from adaptsim.lab.scenes.paths.readout import LABELS
from adaptsim.lab.state import LabState

# Every number that a lesson states, other than a parameter: for each step, the quantity that it gives.
# "<" or ">" marks a bound, and "-" the size of a negative value. "curve" is to be read off the trace, "slope"
# is dG/dm at the fixed point, and "next" is a parameter that a later step sets. "case" only says which case a
# question is about: the test of its answer has the same number.
NUMBERS = {
    "food": {2: {"1": "gathering"}, 6: {"1": "<gathering"}},
    "response": {
        2: {"0.5": "mean_a"},
        3: {"0.5": "adaptation_time"},
        4: {"0.22": "-curve peak_response"},
        5: {"0.5": "mean_a", "0.01": "<error"},
    },
    "noise": {
        5: {"0.06": "width_a", "0.12": "ghost width_a"},
        6: {"0.0001": "next"},
        8: {"0.03": "case"},
    },
    "equilibrium": {1: {"0": "next"}, 2: {"0": "next"}, 6: {"0.5": "slope"}},
    "circulation": {1: {"0.11": "dissipation"}},
    "range": {
        1: {"2.85": "mean_m"},
        2: {"10000": "next"},
        3: {"0.4": ">error"},
        4: {"0.11": "dissipation"},
        6: {"1": "case"},
    },
    "laws": {
        1: {"0.11": "dissipation", "0": "error"},
        2: {"0.84": "error", "0.01": "<dissipation"},
        6: {"0.7": "case"},
        7: {"0.009": "exact error", "0.04": "dissipation"},
        9: {"10000": "case"},
    },
    "pairs": {1: {"0.22": "dissipation"}},
    "arrays": {n: {text: "dissipation_per_unit"} for n, text in ((1, "0.05"), (3, "0.04"))},
    "changes": {
        2: {"0.22": "-peak_response"},
        6: {"0.11": "gain"},
        8: {"0.06": "<gain"},
    },
    "paths": {
        3: {"0.22": "mean_entropy"},
        4: {"1000": "case"},
        7: {"1": "exponential_mean"},
        9: {"1": "exact exponential_mean"},
    },
}
NEED_THE_SOLVER = {("laws", 7), ("laws", 8)}  # for their exact curves


def solved(**parameters):
    return ad.solve(ad.Model(**parameters), resolution=0.25)


def numbers_in(text):
    return re.findall(r"(?<![\w.])\d+(?:\.\d+)?(?:e-?\d+)?", text.replace("1/e", ""))


def ratio_to_ghost(state, name):
    return state.live.estimates()[name].value / state.ghost.estimates[name].value


def dips(state):
    began, samples = state.live.response.began, state.live.history
    return [min(each.mean_a for each in samples if 0 < each.time - began - 2 * n < 1) for n in range(4)]


def correlation(x):
    return np.corrcoef(x[0], x[-1])[0, 1]


# What a lesson says in words, once the step is done.
WORDS = {
    ("food", 6): lambda s: abs(s.scene.running.estimates()["dissipation"].value) < 0.01,
    ("food", 8): lambda s: np.mean(s.scene.running.ensemble.a < 0.3) > 0.99,
    ("response", 4): lambda s: abs(min(each.mean_a for each in s.live.history) - 0.28) < 0.01,
    ("noise", 5): lambda s: all(abs(ratio_to_ghost(s, name) - 0.5) < 0.02 for name in ("width_a", "width_m")),
    ("equilibrium", 3): lambda s: np.mean(np.abs(s.live.ensemble.m - 1.5) < 0.7) < 0.05,
    ("equilibrium", 4): lambda s: ratio_to_ghost(s, "width_m") > 2,
    ("circulation", 4): lambda s: abs(ratio_to_ghost(s, "dissipation") - 0.5) < 0.05,
    ("circulation", 5): lambda s: all(
        abs(ratio_to_ghost(s, name) - 1) < 0.12 for name in ("width_a", "width_m")
    ),
    ("range", 3): lambda s: ratio_to_ghost(s, "dissipation") < 0.5 and s.live.ensemble.m.mean() > 3.9,
    ("laws", 2): lambda s: s.live.ensemble.m.mean() > 3.95,
    ("laws", 4): lambda s: abs(s.live.estimates()["dissipation"].value / 0.11 - 0.5) < 0.05,
    ("laws", 5): lambda s: sorted(model.s for model in s.settled_states) == [1000, 6000, 1e6],
    ("laws", 7): lambda s: {model.s for model in s.settled_states} == {20},
    ("pairs", 1): lambda s: max(abs(correlation(x)) for x in (s.live.ensemble.a, s.live.ensemble.m)) < 0.06,
    ("pairs", 3): lambda s: correlation(s.live.ensemble.m) > 0.95,
    ("pairs", 5): lambda s: correlation(s.live.ensemble.a) > 0.9 > -0.7 > correlation(s.live.ensemble.m),
    ("arrays", 3): lambda s: correlation(s.live.ensemble.m[:2]) > 0.8 > 0.4 > correlation(s.live.ensemble.m),
    ("arrays", 4): lambda s: correlation(s.live.ensemble.m) > 0.95,
    ("changes", 2): lambda s: np.ptp(dips(s)) < 0.015,
    ("paths", 4): lambda s: reading(s, "negative_fraction") > 1 / 3,
    ("paths", 6): lambda s: (
        growth(s, "mean_entropy") == pytest.approx(5, rel=0.05) and growth(s, "var_entropy") < 6
    ),
    ("paths", 7): lambda s: unchanged(s) == ["exponential_mean"],
    ("paths", 9): lambda s: reading(s, "negative_fraction") < 0.02 and s.shown.verdict().rare_paths,
}


def reading(state, name):
    return state.shown.estimates()[name].value


def growth(state, name):
    return reading(state, name) / state.ghost.keepsake.estimates()[name].value


def unchanged(state):
    before = state.ghost.keepsake.estimates()
    now = state.shown.estimates()
    shown = ("mean_entropy", "var_entropy", "negative_fraction", "exponential_mean")
    return [name for name in shown if abs(now[name].value - before[name].value) < 3 * now[name].uncertainty]


def cost_on_the_line(error):
    """From the solver, for the stimuli round that error."""
    states = [solved(s=s) for s in (15000, 20000, 25000)]
    return np.interp(
        error, [each.error.value for each in states], [each.dissipation.value for each in states]
    )


def level_of_ramp(state):
    late = state.live.response.began + 3
    return np.mean([each.mean_a for each in state.live.history if late < each.time < late + 0.5])


class Measurement(NamedTuple):
    """The step that asks for it, how a student takes it, and the slips that must not pass."""

    step: int
    take: Callable[[LabState], float]
    slips: tuple[float, ...]


MEASUREMENTS = {
    "food": Measurement(4, lambda s: reading(s, "gathering"), (1, 1.5, 3, 0.15)),
    "response": Measurement(4, lambda s: min(each.mean_a for each in s.live.history), (0.22, 0.5, 0.33)),
    "noise": Measurement(3, lambda s: reading(s, "width_a"), (0.153, 0.244, 0.1)),
    "equilibrium": Measurement(5, lambda s: 1 / ratio_to_ghost(s, "dissipation"), (0.15, 2.5, 0.111, 5.7)),
    "circulation": Measurement(5, lambda s: ratio_to_ghost(s, "dissipation"), (1, 0.42, 0.265, 2, 5.76)),
    "range": Measurement(5, lambda s: reading(s, "mean_m"), (3.96, 4, 5, 6, 0.5)),
    "laws": Measurement(6, lambda s: cost_on_the_line(0.7), (0.008, 0.033, 0.055, 0.077)),
    "pairs": Measurement(4, lambda s: ratio_to_ghost(s, "dissipation"), (0.5, 0.4, 1.65, 0.134)),
    "arrays": Measurement(5, lambda s: 16 * reading(s, "dissipation_per_unit"), (0.0102, 0.11, 0.24, 0.63)),
    "changes": Measurement(5, lambda s: 0.5 - level_of_ramp(s), (0.39, 0.22, 0.05)),
    "paths": Measurement(4, lambda s: 1000 * reading(s, "negative_fraction"), (0.38, 38, 222, 500, 617)),
}


def check_measurement(run, measurement):
    """What the lab shows passes, with a third of the tolerance to spare for rounding."""
    target = run.step.target
    miss = measurement.take(run.state) - target.value
    assert target.accepts(target.value + 1.5 * miss, target.value), f"the reading is off by {miss}"
    assert not any(target.accepts(slip, target.value) for slip in measurement.slips)


def is_steady(state):
    live = state.live
    if state.view == "swim":
        return state.scene.running.elapsed > 2
    if state.scene.name == "paths":
        return state.shown.paths > 0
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
        for job in state.scene.missing_jobs(curve_wanted=False):
            state.exact.keep(job, carry_out(job))
        return ad.Estimate(state.facts()[f"exact {name}"], 0)
    estimates = state.ghost.estimates if "ghost" in meaning else state.shown.estimates()
    return estimates.get(name) or state.live.response.found[name]


def half_of_last_digit(text):
    """A whole number, such as 0 or 1, is held to two decimals."""
    digits, _, power = text.partition("e")
    decimals = len(digits.partition(".")[2]) or 2
    return 0.5 * 10.0 ** (int(power or 0) - decimals)


def is_true(run, text, meaning):
    number = float(text)
    if meaning == "case":
        return run.step.is_question and text in run.step.text
    if meaning == "next":
        later_steps = run.lesson.steps[run.index :]
        return any(number in (*later.model.values(), *later.solution.values()) for later in later_steps)
    if meaning == "slope":
        m = math.log(20) / 2 + np.array([-1e-4, 1e-4])
        return np.ptp(1 / (1 + 20 * np.exp(-2 * m))) / 2e-4 == pytest.approx(number)
    name = meaning.lstrip("<>-").split()[-1]
    is_shown = name in (*run.step.readout, *run.step.bars) and (NAMES | LABELS)[name] in screen_of(run).text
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
    given += [*(each.value for each in step.check), *run.state.scene.values().values()]
    numbers = numbers_in(" ".join([*run.paragraphs, *step.choices]))
    for text in numbers:
        if text in claims:
            assert is_true(run, text, claims[text]), f"{place}: {text}, {claims[text]}"
        else:
            assert float(text) in given, f"{place}: {text} is checked by nothing"
    return numbers


@pytest.mark.parametrize("name", built_in_lessons())
@pytest.mark.thorough_after(cases=6)
def test_a_lesson_fits_and_every_number_in_it_is_true_and_on_the_screen(name):
    lesson = load_lesson(name)
    state = LabState(LiveRun(lesson.model, {"seed": 1, "walkers": 2048}))
    run = LessonRun(lesson, state, StudentRecord().attempts(lesson))
    assert long_steps(lesson) == []
    screens = {}
    for number, step in enumerate(lesson.steps, 1):
        claims = NUMBERS[name].get(number, {})
        assert run.index + 1 == number and step.free is not None
        is_measurement = number == MEASUREMENTS[name].step
        if is_measurement and step.view == "swim":
            wait(run, 2)  # for the crowd to stop growing
        elif is_measurement and step.view != "a":
            assert wait(run, 20, lambda: is_steady(state))
        if is_measurement:
            check_measurement(run, MEASUREMENTS[name])
        elif step.check or (step.model and not run.at_last_step):
            wait(run, 20, lambda: is_steady(state))
            assert not run.passed
        read = check_numbers(run, {} if step.check else claims)
        if step.choices:
            run.choose(step.answer)
            is_judged_at_once = run.index + 1 == number
            assert is_judged_at_once or number < len(lesson.steps)
            if is_judged_at_once:
                assert run.done and step.explanation in run.paragraphs
                read += check_numbers(run, claims)
                assert WORDS.get((name, number), bool)(state), f"step {number}"
                run.go_on()
            assert claims.keys() <= set(read), f"step {number} no longer says what is checked"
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
    *earlier, question, _ = load_lesson("equilibrium").steps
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


@pytest.mark.parametrize("name", built_in_lessons())
def test_a_lesson_has_a_number_measured_that_it_has_not_stated(name):
    *earlier, question = load_lesson(name).steps[: MEASUREMENTS[name].step]
    said = [question.text, question.hint]
    for step in earlier:
        said += [step.text, step.hint, step.explanation, *step.choices]
    assert question.kind == "number"
    target = question.target
    assert not [text for text in numbers_in(" ".join(said)) if target.accepts(float(text), target.value)]


# The last questions. Each function works its case out, and returns the answer as the student would give it.


def a_fast_memory():
    in_the_dish = {"place": "dish", "gradient": 3, "duration": 3, "seed": 1}
    usual = ad.swim(ad.Model(), walkers=1024, **in_the_dish).gathering
    fast = ad.swim(ad.Model(omega_m=100), walkers=512, **in_the_dish).gathering
    assert usual.value - fast.value > 3 * math.hypot(usual.uncertainty, fast.uncertainty)
    return "Worse"


def after_a_jump(model, fold):
    """<a> soon after s has jumped, <a> much later, and how far <m> has moved by then."""
    walkers = ad.Ensemble(model, walkers=512, seed=1)
    first_m = walkers.m.mean()
    walkers.model = model.replace(s=fold * model.s)
    walkers.advance(0.1)
    soon = walkers.a.mean()
    walkers.advance(3)
    return soon, walkers.a.mean(), walkers.m.mean() - first_m


def less_food():
    soon, later, shift = after_a_jump(ad.Model(s=600), 1 / 3)
    assert soon > 0.65 and later == pytest.approx(0.5, abs=0.03) and shift < -0.4
    return "<a> jumps up, and returns as <m> falls"


def a_given_width():
    temperature = 1e-4 * 0.03**2 / ad.theory.linear_steady_state(ad.Model(T=1e-4))["var_a"]
    assert math.sqrt(solved(T=temperature).var_a.value) == pytest.approx(0.03, rel=0.01)
    return temperature


def a_steeper_receptor():
    """Twice the Hill coefficient is twice the slope. Where a high a raises m, the fixed point repels."""
    at_high_a = {"a": 0.6, "m": math.log(20) / 2}
    assert ad.theory.F_m(ad.Model(beta=0.4), **at_high_a) < 0
    assert ad.theory.F_m(ad.Model(beta=0.4, hill=2), **at_high_a) > 0
    assert ad.theory.F_m(ad.Model(beta=0.6, hill=2), **at_high_a) < 0
    return "More than this one"


def no_noise():
    walkers = ad.Ensemble(ad.Model(omega_m=12, T=0), walkers=32, start=(0.7, 1.2), seed=1)
    walkers.advance(3)
    on_the_way = walkers.heat.mean()
    walkers.advance(1)
    assert on_the_way > 0.01 and abs(walkers.heat.mean() - on_the_way) < 1e-9
    return "None"


def hardly_any_food():
    assert ad.theory.m_star(ad.Model(s=1)) == 0
    starved, fed = solved(s=0.1, m0=6), solved(s=10000, m0=6)
    assert starved.mean_a.value > 0.8 and starved.mean_m.value < 0.1
    assert starved.dissipation.value < fed.dissipation.value / 4
    return "Activity stays high, cost falls"


def little_fuel_and_little_room():
    error = solved(s=10000, beta=0.6).error.value
    assert solved(s=10000, beta=1).error.value > 0.9 * error > 0.4
    assert solved(s=10000, beta=0.6, m0=6).error.value < 0.001
    return "More room for m"


def more_food_for_a_pair():
    soon, later, shift = after_a_jump(ad.Model(s=100, coupling="activity", k=2000), 3)
    assert soon < 0.38 and later == pytest.approx(0.5, abs=0.03) and shift > 0.4
    return "Fall, then come back"


def a_larger_patch():
    patch = ad.Model(s=100, coupling="methylation", k=2000, topology="all", units=16)
    small, large = (ad.theory.spectral_dissipation(patch.replace(units=units)) for units in (16, 64))
    assert large == pytest.approx(small, rel=0.05)
    assert small == pytest.approx(1.5 * ad.theory.approximate_dissipation(ad.Model()), rel=0.05)
    return "A quarter as much"


def a_falling_ramp():
    def gap(s, fold):
        """<a> less its setpoint, late in a ramp that multiplies s by `fold` in each unit of time."""
        walkers = ad.Ensemble(ad.Model(s=s), walkers=256, seed=1)
        means = []
        for time in np.arange(0, 2.5, 0.02):
            walkers.model = walkers.model.replace(s=s * fold**time)
            walkers.advance(0.02)
            means.append(walkers.a.mean())
        return np.mean(means[-30:]) - 0.5

    assert gap(s=1000, fold=1 / 9) / gap(s=3, fold=3) == pytest.approx(-2, abs=0.3)
    return "Twice as far above the setpoint"


def paths_without_fuel():
    entropy = ad.fluctuations(ad.Model(beta=0), walkers=1000, seed=1).entropy
    assert np.abs(entropy).max() < 1e-9
    return "Every one has ds = 0"


LAST_ANSWERS = {
    "food": a_fast_memory,
    "response": less_food,
    "noise": a_given_width,
    "equilibrium": a_steeper_receptor,
    "circulation": no_noise,
    "range": hardly_any_food,
    "laws": little_fuel_and_little_room,
    "pairs": more_food_for_a_pair,
    "arrays": a_larger_patch,
    "changes": a_falling_ramp,
    "paths": paths_without_fuel,
}


@pytest.mark.parametrize("name", built_in_lessons())
def test_a_lesson_ends_with_a_judged_question_whose_answer_is_true(name):
    question = load_lesson(name).steps[-1]
    answer = LAST_ANSWERS[name]()
    assert question.explanation
    if question.choices:
        assert question.choices[question.answer] == answer
    else:
        assert question.target.value == pytest.approx(answer, rel=0.02)


def test_the_last_answer_cannot_be_told_from_its_place_or_its_length():
    last_steps = [load_lesson(name).steps[-1] for name in built_in_lessons()]
    questions = [step for step in last_steps if step.choices]
    places = [step.answer for step in questions]
    is_longest = [len(step.choices[step.answer]) == max(map(len, step.choices)) for step in questions]
    assert max(map(places.count, places)) <= len(questions) / 3 >= sum(is_longest)


def test_cooling_does_not_make_negative_paths_rarer():
    cold = ad.fluctuations(ad.Model(T=1e-4), duration=0.02, walkers=8000, seed=1)
    assert cold.negative_fraction.value == pytest.approx(0.383, abs=0.02)
    assert cold.exponential_mean.value == pytest.approx(1, abs=0.04)


def test_with_a_faster_m_the_walkers_go_round_faster():
    def laps_per_time(state):
        """The area that the current sweeps round the centre, over that of the cloud."""
        a = state.a[:, None] - state.mean_a.value
        m = state.m[None, :] - state.mean_m.value
        swept = np.sum((m * state.J_a - a * state.J_m) * state.cell_area)
        return swept / math.sqrt(state.var_a.value * state.var_m.value)

    assert laps_per_time(solved(omega_m=12)) > 2 * laps_per_time(solved()) > 0
