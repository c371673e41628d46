"""The role of each column of a recording, such as "time": by the user's choice, or else by its name.

A column is known by its index, from 0. Users count from 1.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from adaptsim.base.checks import InputError, nearest, shown
from adaptsim.base.sheet import Column, Sheet, is_concentration, unit_of_time

# Those that a user may choose. "cell" labels the rows of each cell, and durations stand in for times.
ROLES = ("time", "stimulus", "activity", "uncertainty", "cell", "duration")
Roles = dict[str, list[int]]  # the columns of each; and also of an "end" of each row, and of its "date"

# A column's name or number, several of those, or "none". None leaves the choice to us.
ColumnChoice = str | int | Sequence[str | int] | None
ColumnChoices = Mapping[str, ColumnChoice]  # for some of the ROLES

# A name is tried against each in turn, so that "activity error" is an uncertainty, and "time s" a time.
_NAMES = {
    "uncertainty": r"\b(s ?d|s ?e ?m?|std\w*|stan\w* (dev|err)\w*|sigma|err|errors?|uncert\w*|fehler)\b",
    "ignored": r"^(frames?|index|rows?|row names|unnamed.*|no?|nr|samples?|"
    r"format version|fitted|residuals?)$",
    "duration": r"\b(durations?|dur|\w*dauer|dur[eé]e|duraci[oó]n|dwell)\b"
    r"|^(step )?(length|hold(ing)?|dt|interval|period|how long|incubation|wait(ing)?)( time)?$",
    "end": r"^(t ?|time )?(ends?|ende|stops?|until|to|bis|finish|offset) ?(at|time|zeit)?$",
    "start": r"^(t ?|time )?(starts?|onset|begins?|beginn|from|von|when) ?(at|time|zeit)?$",
    "time": r"^(t|times?|zeit|temps|tiempo|tempo|sec|seconds?|min|minutes?)\b|\b(time\w*|elapsed|clock)\b",
    "cell": r"^(cell|zelle|trace|roi)? ?(id|name|label)$|^(cell|zelle|trace|roi)( no| nr| number)?$",
    "activity": r"^(mean )?a\b|\b(a[ck]ti?v\w*|act|fret|response|signal|meas|measured|output)\b",
    "stimulus": r"^[slc]\b|\b(stim\w*|ligand|[ck]on[cz]\w*|attractant|input|dose|(me)?asp\w*|serine)\b",
}
# These may name the state of a valve, so they are times only if they rise.
_SWITCHES = {
    "start": r"(t |time |stim\w* )?(on|ein|an)( at)?",
    "end": r"(t |time |stim\w* )?(off|aus)( at)?",
}
# Labels need not be numbers. Times must be, but then reading them says best what is wrong.
_MAY_HOLD_TEXT = ("time", "cell")
_OF_TIME = ("time", "start", "end", "duration")
# These may name a stimulus or a cell, so they are passed over only if the column runs 1, 2, 3, ...
_NAME_OF_COUNTER = re.compile(
    r"(steps?|slice|schritt|stage|phase|segment|interval|period|epoch|trial|cycle|point|obs|id|idx|i|num|number)"
    r"( no| nr| number| id)?"
)

_BEFORE_INNER_CAPITAL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
_FROM_FIRST_BRACKET = re.compile(r"\s*[(\[].*")
_CLOSING_UNIT = re.compile(r"(?<=\w\w)( in)? (m?s|sec|seconds|min|minutes|h)$")  # as in start_ms
_COLUMN_NUMBER = re.compile(r"\d{1,9}")


def assign_roles(sheet: Sheet, choices: ColumnChoices) -> tuple[Roles, list[int]]:
    """The columns of each role; and the spare ones, whose numbers or clock times nothing explains."""
    chosen = {role: _chosen(sheet, role, choice) for role, choice in choices.items() if choice is not None}
    found: Roles = defaultdict(list)
    for index, column in enumerate(sheet.columns):
        is_taken = any(index in indices for indices in chosen.values())
        if not is_taken and any(column.cells):
            found[_role_of(column)].append(index)
    roles = {role: _plainest(sheet, role, found[role]) for role in (*ROLES, "end")}
    roles["time"] = _best_times(sheet, found)
    if chosen.get("time") or chosen.get("duration"):  # the user's choice stands alone
        roles |= {"time": [], "duration": [], "end": []}
    roles |= chosen

    spare = _assign_by_units(sheet, roles, found["spare"])
    if not gives_times(roles):
        changing_dates = [index for index in found["date"] if sheet.columns[index].rises()]
        spare = (found["clock"] or changing_dates)[:1] + spare
    roles["date"] = found["date"][:1]
    return roles, spare


def _assign_by_units(sheet: Sheet, roles: Roles, spare: list[int]) -> list[int]:
    """A unit shows the time or the stimulus where no name does. Returns the columns that stay spare."""
    timed = [index for index in spare if unit_of_time(sheet.columns[index].unit)]
    dosed = [index for index in spare if is_concentration(sheet.columns[index].unit)]
    if not gives_times(roles):
        changing = [index for index in timed if len(set(sheet.columns[index].sample)) > 1]
        is_last_hope = len(timed) + len(dosed) == len(spare)
        roles["time"] = timed if is_last_hope and not changing else changing
    roles["stimulus"] = roles["stimulus"] or dosed
    return [index for index in spare if index not in timed + dosed]


def gives_times(roles: Roles) -> bool:
    return bool(roles["time"] or roles["duration"] or roles["end"])


def numbers_steps(column: Column) -> bool:
    return bool(_NAME_OF_COUNTER.fullmatch(_plain(column.name))) and not column.unit and column.counts_rows()


def _best_times(sheet: Sheet, found: Roles) -> list[int]:
    """Numbers go before clock times, and "time" goes before "start"."""
    for holds_numbers in (True, False):
        for role in ("time", "start"):
            indices = [
                index for index in found[role] if sheet.columns[index].holds_numbers() == holds_numbers
            ]
            if indices:
                return _plainest(sheet, "time", indices)
    return []


def words_of(name: str) -> list[str]:
    """In lower case: "meanActivity_2" gives mean, activity and 2."""
    return _LETTERS_OR_DIGITS.findall(_BEFORE_INNER_CAPITAL.sub(" ", name).lower())


def _plain(name: str) -> str:
    return " ".join(words_of(name))


def _role_of(column: Column) -> str:
    """One of _NAMES; or by what it holds, "spare" for numbers, "clock" or "date"."""
    name = _CLOSING_UNIT.sub("", _plain(column.name))
    role = next((role for role, pattern in _NAMES.items() if re.search(pattern, name)), "spare")
    if numbers_steps(column):
        return "ignored"
    for switch, pattern in _SWITCHES.items():
        if re.fullmatch(pattern, name) and column.rises() and len(set(column.sample)) == len(column.sample):
            role = switch
    if role == "stimulus" and unit_of_time(column.unit):
        role = "spare"
    if role != "cell" and column.holds_moments():
        if not any(":" in cell for cell in column.sample):
            return "date"
        if role in _OF_TIME:
            return role
        return "clock" if column.rises() else "ignored"
    return role if role in _MAY_HOLD_TEXT or column.holds_numbers() else "ignored"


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
