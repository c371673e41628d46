"""Which of several columns of times or stimuli goes with which column of activities.

A column is known by its index. Each function gives a partner for each column, or None if it cannot tell.
"""

from adaptsim.recordings.roles import words_of


def by_name(names: list[str], partners: dict[int, str]) -> list[int] | None:
    """By the words in which the names differ: "activity 2" takes "stimulus 2"."""
    partner_marks = _marks(list(partners.values()))
    marks = _marks(names)
    if len(set(partner_marks)) < len(partners) or set(marks) != set(partner_marks):
        return None
    partner_with = dict(zip(partner_marks, partners, strict=True))
    return [partner_with[mark] for mark in marks]


def _marks(names: list[str]) -> list[str]:
    words = [words_of(name) for name in names]
    shared = set(words[0]).intersection(*words)
    return [" ".join(word for word in own if word not in shared) for own in words]


def by_place(columns: list[int], partners: list[int]) -> list[int] | None:
    """Each takes the nearest partner before it, or each the nearest after it. None may be left over."""
    if min(partners) < min(columns):
        taken = [max(partner for partner in partners if partner < column) for column in columns]
    elif max(partners) > max(columns):
        taken = [min(partner for partner in partners if partner > column) for column in columns]
    else:
        return None
    return taken if set(taken) == set(partners) else None


def are_namesakes(names: list[str]) -> bool:
    """Whether they differ in their numbers at most."""
    return not any(map(str.isalpha, "".join(_marks(names))))
