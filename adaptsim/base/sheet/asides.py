"""The lines among a table's rows that are no data: comments and footers. Those left out are counted."""

import re
from collections import Counter
from collections.abc import Sequence

from adaptsim.base.sheet.column import SAMPLED, Column, is_value, value_count
from adaptsim.base.sheet.numerals import is_blank
from adaptsim.base.sheet.splitting import Record, cells_of

_MOST_LISTED = 5  # lines that a note names
_LONGEST_FOOTER = 30  # lines; more would rather be a second table, or data that have gone wrong
_ROWS_OF_A_LABEL = 3  # a time may stand in two rows, at a jump. What begins more of them is a label.

# A line that starts with #, % or //. A spreadsheet's #N/A and the like are gaps, and no comments.
_COMMENT_MARK = re.compile(r"""[\s"]*(#(?!N/A|NV|DIV/|VALUE)|%|//)+""")
_CLOSING_COMMENT = re.compile(r"(?<=\d)\s+(#|//).*")
_NUMBERED_LABEL = re.compile(r"#\d+\w*")
_SUMMARY = re.compile(
    r"(?i)(mean|average|avg|median|sum|(grand )?total|count|n|sd|sem?|std\w*|stdev|standard \w+|var(iance)?"
    r"|mittelwert|summe|gesamt|moyenne)\b[ .:=]*"
)
_EXTREME = re.compile(r"(?i)(min|max)(imum)?[ .:=]*")


def counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count:,} {thing}s"


def left_out(lines: Sequence[int], reason: str) -> list[str]:
    """The note on these lines, if there are any."""
    if not lines:
        return []
    listed = ", ".join(map(str, lines[:_MOST_LISTED]))
    if len(lines) > _MOST_LISTED:
        listed += ", ..."
    where = "line" if len(lines) == 1 else "lines"
    return [f"Left out {reason}: {counted(len(lines), 'row')} ({where} {listed})."]


def is_comment(line: str) -> bool:
    return bool(_COMMENT_MARK.match(line))


def without_comment_mark(line: str) -> str:
    """For a header or a row that was written as a comment."""
    mark = _COMMENT_MARK.match(line)
    return line[mark.end() :] if mark else line


def without_closing_comment(line: str, delimiter: str) -> str:
    """The line "0,20  # rest" loses its end, but "dish 1 #2,0,20" does not."""
    comment = _CLOSING_COMMENT.search(line)
    if comment is None:
        return line
    before = line[: comment.start()]
    if value_count(cells_of(before, delimiter)) < 2:
        return line
    has_more_values = delimiter != " " and value_count(cells_of(comment.group(), delimiter)) > 0
    return line if has_more_values else before


def labelled_rows(lines: list[str], marked: list[int], delimiter: str) -> set[int]:
    """Of the lines with a comment's mark, by index, those whose mark belongs to a label, such as #2."""
    labels = {}
    for index in marked:
        label, *others = cells_of(lines[index], delimiter) or [""]
        if any(map(is_value, others)) and is_comment(label) and without_comment_mark(label).strip():
            labels[index] = label
    if not labels:
        return set()
    unmarked = _first_cells_of_rows(lines, set(marked), delimiter)
    begin_with_values = Column("", "", unmarked).mostly(is_value)
    known = set(unmarked)
    real_labels = set()
    for label, uses in Counter(labels.values()).items():
        bare = without_comment_mark(label).strip()
        is_repeated = uses >= _ROWS_OF_A_LABEL and (is_value(bare) or not begin_with_values)
        is_numbered = _NUMBERED_LABEL.fullmatch(label) and not begin_with_values
        is_commented_out = bare in known
        if (is_repeated or is_numbered) and not is_commented_out:
            real_labels.add(label)
    return {index for index, label in labels.items() if label in real_labels}


def _first_cells_of_rows(lines: list[str], marked: set[int], delimiter: str) -> list[str]:
    unmarked = [line for index, line in enumerate(lines) if index not in marked]
    rows = (cells_of(line, delimiter) for line in unmarked)
    return [cells[0] for cells in rows if any(map(is_value, cells[1:]))]


def footer_length(body: list[Record]) -> int:
    """How many of the last rows are remarks, or summaries such as a mean."""
    first = Column("", "", [cells[0] for _, cells in body[:SAMPLED]])
    numbers_steps = first.counts_rows() and value_count(body[0][1]) > 2  # the last may be called "wash"
    has_labels = numbers_steps or not (is_value(first.cells[0]) or first.mostly(is_value))
    labels = Counter(cells[0] for _, cells in body[-SAMPLED:])
    footer = []
    for _, cells in reversed(body[1:][-_LONGEST_FOOTER:]):
        is_one_of_many = (
            cells[0] and labels[cells[0]] > 1 and value_count(cells) > 0
        )  # of a cell named "mean"
        if is_one_of_many or not _is_footer(cells, has_labels):
            break
        footer.append(cells)
    if has_labels and all(_EXTREME.fullmatch(cells[0]) for cells in footer):
        return 0  # alone, "max" may as well be the name of a step
    return len(footer)


def _is_footer(cells: list[str], has_labels: bool) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    if not filled:
        return False
    if value_count(cells) == 0 or _SUMMARY.fullmatch(filled[0]) or _EXTREME.fullmatch(filled[0]):
        return True
    begins_with_word = filled[0][0].isalpha() and not is_value(filled[0])
    return begins_with_word and not has_labels and filled[0] == cells[0]
