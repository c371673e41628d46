"""`adaptsim check-lesson`, for those who write lessons: play one, and name its faulty steps."""

from collections.abc import Sequence
from dataclasses import replace

from adaptsim.base.checks import InputError
from adaptsim.base.setting import Setting, WholeNumber
from adaptsim.cli.arguments import Parser
from adaptsim.cli.console import warn
from adaptsim.lab.lessons.checking.many_draws import can_be_copied, versions_to_play
from adaptsim.lab.lessons.checking.play import Outcome, long_steps, play_through
from adaptsim.lab.lessons.conditions import MEASURED
from adaptsim.lab.lessons.draws import values_in_words
from adaptsim.lab.lessons.lesson import Lesson, built_in_lessons, load_lesson
from adaptsim.lab.lessons.step import Step
from adaptsim.results.report import wrapped
from adaptsim.walkers.settings import SETTINGS

_DESCRIPTION = "Play a lesson without a terminal. Every task must fail by itself, and pass with its solution."
_EXAMPLES = ["adaptsim check-lesson range", "adaptsim check-lesson homework.toml --seed 2 --draws 40"]
_SEED = replace(SETTINGS["seed"], default=1, automatic="")
_DRAWS = Setting("draws", "how many to play, if the lesson draws numbers", WholeNumber(1, 200), default=12)


def check_lesson(words: Sequence[str]) -> None:
    parser = Parser("adaptsim check-lesson", _DESCRIPTION, _EXAMPLES)
    parser.add_lesson(built_in_lessons())
    parser.add_settings("simulation", [_SEED, _DRAWS])
    arguments = parser.read(words)
    lesson = load_lesson(arguments.lesson)
    seed = _SEED.default if arguments.seed is None else arguments.seed
    versions = versions_to_play(lesson, arguments.draws or _DRAWS.default)
    outcomes = []
    for count, version in enumerate(versions):
        if version.drawn:
            _print(f"draw {count + 1} of {len(versions)}: {values_in_words(version.drawn)}")
        outcomes += _play(version, seed + count, names_every_step=count == 0)
        if any(outcome.fault for outcome in outcomes):  # a faulty step is slow, and would be so in every draw
            break
    warn(_warnings(versions, outcomes))
    faulty = sorted({outcome.number for outcome in outcomes if outcome.fault})
    if faulty:
        steps = ", ".join(f"step {number}" for number in faulty)
        raise InputError(f"{arguments.lesson} cannot be played as it is. Mend {steps}.")
    if len(versions) > 1:
        _print(f"all {len(versions)} draws: ok")


def _play(lesson: Lesson, seed: int, names_every_step: bool) -> list[Outcome]:
    indent = "  " if lesson.drawn else ""
    outcomes = []
    for outcome in play_through(lesson, seed):
        outcomes.append(outcome)
        if outcome.fault or names_every_step or outcome.answer:
            kind = lesson.steps[outcome.number - 1].kind
            if outcome.answer and lesson.drawn:
                kind += f" ({outcome.answer.value:.4g})"
            _print(f"step {outcome.number}, {kind}: {outcome.fault or 'ok'}", indent)
    return outcomes


def _print(text: str, indent: str = "") -> None:
    print(wrapped(indent + text, rest=indent + "  "), flush=True)


def _warnings(versions: list[Lesson], outcomes: list[Outcome]) -> list[str]:
    lesson = versions[0]
    warnings = [lesson.note] if lesson.note else []
    too_long = {number for version in versions for number in long_steps(version)}
    for number in range(1, len(lesson.steps) + 1):
        if number in too_long:
            warnings.append(f"step {number} is too long to read at 80 x 24 without scrolling.")
        if _asks_for_the_unseen(lesson.steps[number - 1]):
            warnings.append(
                f"step {number} asks for a live quantity that it does not show. Unless it is to be read off "
                "the picture or worked out, add it to the step's readout."
            )
        answers = [each.answer for each in outcomes if each.number == number and each.answer]
        if can_be_copied(answers):
            warnings.append(
                f"step {number} has much the same answer in most draws. If it should differ, "
                "make it a formula or a quantity, widen a range, or narrow the tolerance."
            )
    return warnings


def _asks_for_the_unseen(step: Step) -> bool:
    quantity = step.target.value if step.target else None
    return quantity in MEASURED and quantity not in (*step.readout, *step.bars)
