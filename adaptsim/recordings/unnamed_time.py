"""Which column of a laboratory's table holds the times, if no header says so.

Each column gets a *role*, such as "time", "stimulus" or "activity". Those whose header shows none are
*spare*, and take the open roles in that order. But many programs write an *index* first, which only numbers
the rows:

    0   0.0   110   0.33
    1   2.5   110   0.34        index, time, stimulus, activity
    2   5.0   150   0.07

Taken for the time, it would give a wrong fit without a sign. This file tells an index from a time.
"""

from adaptsim.base.sheet import Column, Sheet
from adaptsim.recordings.roles import Roles, gives_times


def without_index(sheet: Sheet, roles: Roles, spare: list[int], unnamed: list[str]) -> list[int] | None:
    """The numbers of the spare columns, less an index. None if the user must say where the times are.

    `unnamed` lists the roles besides the time that no header shows. Each needs a spare column too.
    """
    if not spare:
        return spare
    first, *others = [sheet.columns[index] for index in spare]
    is_leftmost = spare[0] == 0
    is_nameless = is_leftmost and not first.name and any(sheet.names)  # as pandas writes its index
    # A logger may stamp each row with the time of day, beside the time of the experiment.
    labels_rows = first.counts_rows() or first.holds_moments()

    if gives_times(roles):  # a header names the time, but an index could still be taken for the stimulus
        can_be_spared = len(others) >= len(unnamed)
        is_index = is_nameless or (is_leftmost and labels_rows and can_be_spared)
        return spare[1:] if is_index else spare

    has_a_column_too_many = len(others) > len(unnamed)
    may_be_index = labels_rows or (is_nameless and _is_whole(first))
    if not (has_a_column_too_many and may_be_index):
        return spare  # the usual case: the first column is the time

    verdict = _first_is_index(first, others, is_nameless, _only_stimulus_is_sought(sheet, unnamed))
    if verdict is None:
        return None
    return spare[1:] if verdict else spare


def _only_stimulus_is_sought(sheet: Sheet, unnamed: list[str]) -> bool:
    """In a table without any header, which may therefore have further columns that mean anything."""
    return unnamed == ["stimulus"] and not any(sheet.names)


def _first_is_index(first: Column, others: list[Column], is_nameless: bool, bare: bool) -> bool | None:
    """Times in whole seconds count 0, 1, 2 as an index does, so the second column must decide.

    `bare` says that the table is a stimulus without a header. None means that both readings are possible.
    The examples list the values of one column after another.
    """
    second = others[0]
    may_be_stimulus = bare and not second.begins_at_zero()  # times mostly begin at 0, and a stimulus seldom
    if may_be_stimulus and others[-1].is_like_activities():
        return False  # 0 1 2 | 20 60 60 | 0.3 0.1 0.2: time, stimulus, activity
    if second.is_like_times() and may_be_stimulus:
        return None  # 1 2 3 | 10 20 40 | 5 9 5: the second column may be the times, or a rising stimulus
    if second.is_like_times():
        return True  # 1 2 3 | 0 1 3 | 20 60 20: index, time, stimulus
    counts_from_one = may_be_stimulus and not first.begins_at_zero()
    if first.counts_rows() and (is_nameless or counts_from_one):
        return None  # 1 2 3 | 30 60 30 | 20 60 20: perhaps numbered steps, with their durations
    return False


def _is_whole(column: Column) -> bool:
    """As an index is that has lost some of its rows. The `sample` is a few hundred of its cells."""
    return all(cell.isdigit() for cell in column.sample)
