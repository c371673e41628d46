"""The role of each column of a recording, such as "time": by the user's choice, or else by its name.

A column is known by its index, from 0. Users count from 1.
"""

import re
from collections.abc import Mapping, Sequence

from adaptsim.base.checks import InputError, nearest, shown
from adaptsim.base.sheet import Sheet

ROLES = ("time", "stimulus", "activity", "uncertainty", "cell")  # "cell" labels the rows of each cell

# A column's name or number, several of those, or "none". None leaves the choice to us.
ColumnChoice = str | int | Sequence[str | int] | None
ColumnChoices = Mapping[str, ColumnChoice]  # for some of the ROLES

# A name is tried against each in turn, so that "activity error" is an uncertainty, and "time s" a time.
_NAMES = {
    "uncertainty": r"\b(s ?d|s ?e ?m?|std\w*|stan\w* (dev|err)\w*|sigma|err|errors?|uncert\w*|fehler)\b",
    "ignored": r"^(frames?|index|rows?|unnamed.*|no?|nr|samples?|format version|fitted|residuals?)$",
    "time": r"^(t|times?|zeit|temps|tiempo|tempo|sec|seconds?|min|minutes?)\b|\b(time\w*|elapsed|clock)\b",
    "cell": r"^(cell|zelle|trace|roi)? ?(id|name|label)$|^(cell|zelle|trace|roi)( no| nr| number)?$",
    "activity": r"^(mean )?a\b|\b(a[ck]ti?v\w*|act|fret|response|signal|meas|measured|output)\b",
    "stimulus": r"^[slc]\b|\b(stim\w*|ligand|[ck]on[cz]\w*|attractant|input|dose|(me)?asp\w*|serine)\b",
}
# Labels need not be numbers. Times must be, but then reading them says best what is wrong.
_MAY_HOLD_TEXT = ("time", "cell")

_BEFORE_INNER_CAPITAL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
_FROM_FIRST_BRACKET = re.compile(r"\s*[(\[].*")
_COLUMN_NUMBER = re.compile(r"\d{1,9}")


def assign_roles(sheet: Sheet, choices: ColumnChoices) -> tuple[dict[str, list[int]], list[int]]:
    """The columns of each role; and the spare ones, which hold numbers that nothing explains."""
    chosen = {role: _chosen(sheet, role, choice) for role, choice in choices.items() if choice is not None}
    named: dict[str, list[int]] = {role: [] for role in _NAMES}
    spare = []
    for index, column in enumerate(sheet.columns):
        is_taken = any(index in indices for indices in chosen.values())
        if is_taken or not any(column.cells):
            continue
        role = _role_of(column.name)
        if role not in _MAY_HOLD_TEXT and not column.holds_numbers():
            continue
        if role is None:
            spare.append(index)
        else:
            named[role].append(index)
    guessed = {role: _plainest(sheet, role, named[role]) for role in ROLES}
    return guessed | chosen, spare


def words_of(name: str) -> list[str]:
    """In lower case: "meanActivity_2" gives mean, activity and 2."""
    return _LETTERS_OR_DIGITS.findall(_BEFORE_INNER_CAPITAL.sub(" ", name).lower())


def _plain(name: str) -> str:
    return " ".join(words_of(name))


def _role_of(name: str) -> str | None:
    plain_name = _plain(name)
    for role, pattern in _NAMES.items():
        if re.search(pattern, plain_name):
            return role
    return None


def _plainest(sheet: Sheet, role: str, indices: list[int]) -> list[int]:
    """Elapsed is more surely the time than T is, and Activity the activity than FRET or Activity low."""
    names = {index: _plain(sheet.columns[index].name) for index in indices}
    if role in ("time", "stimulus"):
        longer_than_a_letter = [index for index in indices if len(names[index]) > 1]
        indices = longer_than_a_letter or indices
    if role != "uncertainty" and role in names.values():
        indices = [index for index in indices if re.fullmatch(rf"{role}( \d+)?", names[index])]
    return indices


def _chosen(sheet: Sheet, role: str, choice: str | int | Sequence[str | int]) -> list[int]:
    """The columns that the user means. A name wins over a number, since columns may be named by numbers."""
    known = [name.lower() for name in sheet.names]
    indices = []
    for item in _items_of(choice, known):
        name = _FROM_FIRST_BRACKET.sub("", str(item)).strip().lower()
        if name and name in known:
            indices.append(known.index(name))
        elif _COLUMN_NUMBER.fullmatch(name) and 1 <= int(name) <= len(known):
            indices.append(int(name) - 1)
        elif name != "none":
            raise _no_such_column(sheet, role, item)
    return indices


def _items_of(choice: str | int | Sequence[str | int], known: list[str]) -> Sequence[str | int]:
    """Commas part the items of a text, unless they belong to a column's name."""
    if isinstance(choice, str):
        return [choice] if choice.lower() in known else choice.split(",")
    return choice if isinstance(choice, Sequence) else [choice]


def _no_such_column(sheet: Sheet, role: str, item: str | int) -> InputError:
    message = (
        f"There is no column {shown(item)} for the {role}. Give a number from 1 to {len(sheet.columns)}."
    )
    names = [name for name in sheet.names if name]
    if names:
        message += f" Or give its name. {nearest(item, names)}"
    return InputError(message)
