"""The answers that a student has given to one step, as a row of a record has them.

The column `answers` joins them with " | ". The column `seen` has them again, each with the *facts*: the lab's
numbers at that moment. A record of 0.4.0 has no `seen`, and no answer in a task.
"""

import re
from difflib import get_close_matches

from adaptsim.lab.lessons.step import Step
from adaptsim.lab.marking.reading import RecordRow, Seen
from adaptsim.lab.marking.spoilt import is_form_of, unspoilt

_BETWEEN_ANSWERS = " | "
_ONLY_A_TYPO = 0.85  # how alike a choice and its mended form are; "It increases" and "It decreases" are 0.83


def answers_in(row: RecordRow, step: Step) -> list[Seen]:
    seen = row.seen
    cell = row["answers"]
    if seen and is_form_of(cell, _BETWEEN_ANSWERS.join(each.text for each in seen)):
        return seen
    if not cell:
        is_done_unseen = step.is_task and row.is_of_old_release and row.says("done")
        return [Seen("done", {})] if is_done_unseen else []
    answers = []
    for index, text in enumerate(_parted(cell, step)):
        copy = seen[min(index, len(seen) - 1)] if seen else Seen(text, {})
        answers.append(Seen(unspoilt(text, copy.text), copy.facts))
    return answers


def _parted(cell: str, step: Step) -> list[str]:
    """A sentence stays whole, and so does a choice that has " | " in it."""
    if step.kind == "sentence":
        return [cell]
    pieces = cell.split(_BETWEEN_ANSWERS)
    texts = []
    while pieces:
        lengths = [choice.count(_BETWEEN_ANSWERS) + 1 for choice in step.choices if _begins(pieces, choice)]
        length = max(lengths, default=1)
        texts.append(_BETWEEN_ANSWERS.join(pieces[:length]))
        pieces = pieces[length:]
    return texts


def _begins(pieces: list[str], choice: str) -> bool:
    of_choice = choice.split(_BETWEEN_ANSWERS)
    return pieces[: len(of_choice)] == of_choice


def choice_named(text: str, step: Step, may_be_mended: bool) -> int | None:
    """The index of the choice. If the lesson has been edited, a typo in it may have been mended since."""
    choices = [" ".join(choice.split()) for choice in step.choices]
    text = " ".join(text.split())
    if text in choices:
        return choices.index(text)
    forms = [index for index, choice in enumerate(choices) if is_form_of(text, choice)]
    if len(forms) == 1:
        return forms[0]
    with_same_digits = [choice for choice in choices if _digits(choice) == _digits(text)]
    alike = get_close_matches(text, with_same_digits, cutoff=_ONLY_A_TYPO)
    if may_be_mended and alike:
        return choices.index(alike[0])
    return None


def _digits(text: str) -> list[str]:
    return re.findall(r"\d+", text)
