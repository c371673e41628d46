"""Finding the times where no name shows them. They come first, unless a column that numbers the rows does."""

from adaptsim.base.sheet import Column, Sheet
from adaptsim.recordings.roles import Roles, gives_times


def without_index(sheet: Sheet, roles: Roles, spare: list[int], unnamed: list[str]) -> list[int] | None:
    """The spare columns, so that any times come first. None if it cannot be told where those are.

    `unnamed` are the other roles that no name shows, and that need a spare column too.
    """
    if not spare:
        return spare
    first, *others = [sheet.columns[index] for index in spare]
    is_nameless = spare[0] == 0 and not first.name and any(sheet.names)  # as pandas writes its index
    is_numbering = first.counts_rows() or first.holds_moments()
    if gives_times(roles):
        is_index = is_nameless or (spare[0] == 0 and is_numbering and len(others) >= len(unnamed))
        return spare[1:] if is_index else spare
    if len(others) <= len(unnamed) or not (is_numbering or (is_nameless and _is_whole(first))):
        return spare

    second = others[0]
    may_be_stimulus = unnamed == ["stimulus"] and not any(sheet.names) and not second.begins_at_zero()
    if may_be_stimulus and others[-1].is_like_activities():
        return spare  # time, stimulus, activity
    if second.is_like_times():
        return None if may_be_stimulus else spare[1:]
    numbers_steps = first.counts_rows() and (is_nameless or (may_be_stimulus and not first.begins_at_zero()))
    return None if numbers_steps else spare


def _is_whole(column: Column) -> bool:
    return all(cell.isdigit() for cell in column.sample)
