"""What is said of a result, and its layout as text for a terminal or as HTML for a notebook.

A report can quote text from a user's file, such as the name of a column. That may hold control characters,
which a terminal would obey: they can move its cursor, or erase what it shows. `harmless` turns each into "?".
"""

import shutil
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

from adaptsim.base.disk import harmless

_BETWEEN_COLUMNS = "   "
_WITHOUT_A_TERMINAL = (100, 30)  # the columns and lines that we assume, as when printing to a file
_SHORTEST_LINE = 40  # characters, however narrow the terminal is
_LONGEST_LINE = 110  # longer lines of prose are hard to follow

_PLAIN_STYLE = "text-align: left"
_CELL_STYLE = "text-align: left; padding-right: 1em"  # marimo leaves no gap, so numbers would run together
_WARNING_STYLE = "border-left: 4px solid #d75f00; padding-left: 0.6em"  # an orange bar


@dataclass(frozen=True)
class Report:
    """The numbers and words of a result, not yet laid out.

    Attributes:
        heading: Lines above the table.
        rows: The table, as the text of each cell.
        notes: Paragraphs below it, which explain a number.
        warnings: Paragraphs that cast doubt on one.
        titled: Whether the first row names the columns.
    """

    heading: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titled: bool = True

    def text(self, with_warnings: bool = False) -> str:
        """The report for a terminal. Commands ask for it without the warnings, which they send to stderr."""
        blocks = ["\n".join(self.heading), aligned(self.rows)]
        blocks += [wrapped(note) for note in self.notes]
        if with_warnings:
            blocks += [wrapped(f"warning: {warning}") for warning in self.warnings]
        return harmless("\n\n".join(block for block in blocks if block))

    def html(self, picture: str) -> str:
        """With the picture, which is HTML already, below the table."""
        parts = [_element("div", line) for line in self.heading]
        parts += [_element("p", f"Warning: {warning}", _WARNING_STYLE) for warning in self.warnings]
        parts += [self._html_table(), picture]
        parts += [_element("p", note) for note in self.notes]
        return f"<div>{''.join(parts)}</div>"

    def _html_table(self) -> str:
        lines = []
        for index, row in enumerate(self.rows):
            tag = "th" if self.titled and index == 0 else "td"
            cells = "".join(_element(tag, cell, _CELL_STYLE) for cell in row)
            lines.append(f"<tr>{cells}</tr>")
        return f"<table>{''.join(lines)}</table>"


def _element(tag: str, text: str, style: str = _PLAIN_STYLE) -> str:
    """One HTML element. `escape` keeps a < or an & in the text from being taken for markup."""
    content = escape(harmless(text)).replace("+/-", "±")
    return f'<{tag} style="{style}">{content}</{tag}>'


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows as lines, in which each column is as wide as its longest cell."""
    columns = zip(*rows, strict=True)
    widths = [max(map(len, column)) for column in columns]
    lines = []
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append(_BETWEEN_COLUMNS.join(cells).rstrip())
    return "\n".join(lines)


def wrapped(text: str, first: str = "", rest: str = "") -> str:
    """A paragraph that fits the terminal. Its first line begins with `first`, and the others with `rest`."""
    columns = shutil.get_terminal_size(_WITHOUT_A_TERMINAL).columns
    width = min(max(columns, _SHORTEST_LINE), _LONGEST_LINE)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
