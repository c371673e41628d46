"""Results as readable tables, in text or HTML."""

import shutil
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

from adaptsim.base.disk import harmless


def aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


@dataclass(frozen=True)
class Report:
    """What is said of a result. If it is `titled`, the first row names the columns."""

    heading: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    titled: bool = True

    def text(self, with_warnings: bool = False) -> str:
        doubts = [f"warning: {each}" for each in self.warnings if with_warnings]
        parts = ["\n".join(self.heading), aligned(self.rows), *map(wrapped, [*self.notes, *doubts])]
        return harmless("\n\n".join(filter(None, parts)))

    def html(self, picture: str) -> str:
        def element(tag: str, text: str, style: str = "text-align: left") -> str:
            return f'<{tag} style="{style}">{escape(harmless(text)).replace("+/-", "±")}</{tag}>'

        rows = (
            "".join(element("th" if self.titled and not at else "td", cell) for cell in row)
            for at, row in enumerate(self.rows)
        )
        alert = "border-left: 4px solid #d75f00; padding-left: 0.6em"
        parts = [
            *(element("div", line) for line in self.heading),
            *(element("p", f"Warning: {each}", alert) for each in self.warnings),
            f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>",
            picture,
            *(element("p", note) for note in self.notes),
        ]
        return f"<div>{''.join(parts)}</div>"


def wrapped(text: str, first: str = "", rest: str = "") -> str:
    width = min(max(shutil.get_terminal_size((100, 30)).columns, 40), 110)
    return textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False)
