"""The grades of a class: a row for each student, as `mark` gives them.

After `student`, `points` and `out_of`, each step has a column such as `step_3`, with its points or the
sentence that was written. A step that is judged also has `answers_3`, and `mistake_3`, which says why it
earned nothing. The report is made from these cells alone, so it also fits a sheet that is loaded again.
"""

import math
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from adaptsim.base.disk import harmless
from adaptsim.base.documents import Document
from adaptsim.base.setting import Value
from adaptsim.base.sheet import counted
from adaptsim.draw.chart import Chart, Panel, Series, Slide
from adaptsim.results.report import Report
from adaptsim.results.rows import Row, Rows
from adaptsim.results.table import Table, shortened

# What is printed fits 80 columns, and about a screen.
_MOST_STUDENTS = 20
_MOST_STEPS = 5
_MOST_MISTAKES = 3
_MOST_BANDS = 11  # lines for the spread of scores
_LONGEST_BAR = 40
_WIDEST_NAME = 34  # characters, of which some scripts take two columns for each
_WIDEST_TEXT = 52
_PER_CENT = 100

_REVERSING = re.compile("[\u202a-\u202e\u2066-\u2069]")  # these turn round the text that follows them
# Where a spreadsheet may begin a cell, if a formula follows. Many split a line at each semicolon or tab.
_BEFORE_A_FORMULA = re.compile(r'(?:^(?![-=+@])|(?<=[;\t\n]))(?=[\s"]*[-=+@\uff0d\uff1d\uff0b\uff20])')


def one_line(text: str) -> str:
    """A student's text without line breaks, and without anything that a terminal would act on."""
    return _REVERSING.sub("?", harmless(" ".join(text.split())))


class _Band(NamedTuple):
    """Scores that are counted together."""

    label: str
    middle: float
    students: int


@dataclass(frozen=True)
class _ReportInParts(Report):
    """A report whose own table comes after those of some others."""

    parts: Sequence[Report] = ()

    def text(self, with_warnings: bool = False) -> str:
        texts = [*(part.text() for part in self.parts), super().text(with_warnings)]
        return "\n\n".join(text for text in texts if text)

    def html(self, picture: str) -> str:
        return "".join(part.html("") for part in self.parts) + super().html(picture)


@dataclass(frozen=True, eq=False, repr=False)
class Grades(Table):
    """A row for each student, as `mark` gives it. See `Table` for how to look into it.

    Attributes:
        columns: `student`, `points`, `out_of`, one for each step, and then those that explain the marks.
        rows: A dict for each student.
        note: Anything to know about how its file was read; mostly empty.
        lesson: The title of the lesson.
        questions: The text of each step, by the name of its column.
        warnings: The files that were not marked, and the marks that deserve a look.
    """

    lesson: str = ""
    questions: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    signs = {"out_of"}
    usual = ("student", "points", "out_of")

    def to_dict(self) -> Document:
        about = {"lesson": self.lesson, "questions": self.questions, "warnings": self.warnings}
        return super().to_dict() | about

    def with_words_of(self, document: Document) -> "Grades":
        """With what its JSON holds beside the table. An entry that is damaged is left out."""
        questions = document.get("questions")
        warnings = document.get("warnings")
        if not (isinstance(questions, dict) and isinstance(warnings, list)):
            return self
        texts = {name: str(text) for name, text in questions.items()}
        lesson = str(document.get("lesson", ""))
        return replace(self, lesson=lesson, questions=texts, warnings=list(map(str, warnings)))

    def to_csv(self) -> str:
        """Excel needs the mark at the start to know that the text is UTF-8."""
        rows = [{name: _without_formulas(cell) for name, cell in row.items()} for row in self]
        return "\N{BYTE ORDER MARK}" + Rows(self.columns, rows).to_csv()

    def doubts(self) -> list[str]:
        return super().doubts() + self.warnings

    def report(self, chosen: Sequence[str] = ()) -> Report:
        if chosen or not self._scored():
            return super().report(chosen)
        parts = [self._spread(), self._hardest_steps()]
        if len(self) > _MOST_STUDENTS:
            return _ReportInParts([], [], warnings=self.doubts(), parts=parts)
        lines = [["student", "points"]]
        for row in self._scored():
            name = shortened(one_line(str(row.get("student"))), _WIDEST_NAME)
            lines.append([name, f"{row['points']:g} of {row['out_of']:g}"])
        return _ReportInParts([], lines, warnings=self.doubts(), parts=parts)

    def _printed_columns(self, chosen: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(["student", *super()._printed_columns(chosen)]))

    def charts(self) -> list[Panel]:
        if not self._scored():
            return []
        bands = self._bands()
        half_width = 0.4 * (bands[1].middle - bands[0].middle)
        across = []
        up = []
        for band in bands:  # the outline of each bar
            across += [band.middle - half_width] * 2 + [band.middle + half_width] * 2
            up += [0, band.students, band.students, 0]
        return [Chart("spread of scores", self._unit(), "students", [Series("", across, up)])]

    def captioned(self, charts: list[Panel]) -> Slide:
        """Without the warnings, which name students: this picture may be shown to the class."""
        return Slide(charts, small_print=self._spread().heading)

    # The spread of scores.

    def _scored(self) -> list[Row]:
        return [row for row in self if row.get("points") is not None and row.get("out_of") is not None]

    def _unit(self) -> str:
        """Students who took different editions of a lesson are compared by their share of its points."""
        totals = {row["out_of"] for row in self._scored()}
        return "per cent" if len(totals) > 1 else "points"

    def _scores(self) -> tuple[list[float], float]:
        """That of each student, and the highest that there can be."""
        rows = self._scored()
        if self._unit() == "points":
            return [row["points"] for row in rows], max((row["out_of"] for row in rows), default=0)
        return [_PER_CENT * row["points"] / (row["out_of"] or 1) for row in rows], _PER_CENT

    def _bands(self) -> list[_Band]:
        scores, full = self._scores()
        highest = max(full, *scores, 1)
        width = math.ceil(highest / (_MOST_BANDS - 1))
        are_whole = all(score == int(score) for score in scores)
        students = Counter(max(score, 0) // width for score in scores)
        bands = []
        for index in range(int(highest // width) + 1):
            low = index * width
            last = min(low + width - 1, highest)
            if low == highest or (are_whole and low == last):
                label = f"{low}"
            else:
                label = f"{low} to {last:g}" if are_whole else f"{low} to under {low + width}"
            bands.append(_Band(label, low + (width - 1) / 2, students[index]))
        return bands

    def _spread(self) -> Report:
        scores, full = self._scores()
        if not scores:
            return Report([], [])
        title = shortened(one_line(self.lesson), _WIDEST_TEXT) or "Grades"
        middle = f"Mean {statistics.mean(scores):.3g}, median {statistics.median(scores):.3g}"
        ends = f"lowest {min(scores):.3g}, highest {max(scores):.3g}"
        heading = [f"{title}: {counted(len(scores), 'student')}", f"{middle}, {ends}, out of {full:g}."]
        bands = self._bands()
        per_sign = math.ceil(max(band.students for band in bands) / _LONGEST_BAR)
        lines = [[self._unit(), "students", ""]]
        for band in bands:
            lines.append([band.label, str(band.students), "#" * math.ceil(band.students / per_sign)])
        return Report(heading, lines)

    # The hardest steps.

    def _hardest_steps(self) -> Report:
        """Those that the largest share of their students missed, each with its commonest mistakes."""
        steps = [name.replace("mistake", "step") for name in self.columns if "mistake_" in name]
        missed = [step for step in steps if self._mistakes(step)]
        missed.sort(key=lambda step: self._mistakes(step).total() / self._takers(step), reverse=True)
        if not missed:
            return Report([], [])
        lines = [["hardest", "missed by", "question, and commonest wrong answers"]]
        for step in missed[:_MOST_STEPS]:
            mistakes = self._mistakes(step)
            question = shortened(one_line(self.questions.get(step, "")), _WIDEST_TEXT)
            lines.append([step.replace("_", " "), f"{mistakes.total()} of {self._takers(step)}", question])
            for mistake, students in mistakes.most_common(_MOST_MISTAKES):
                lines.append(["", "", shortened(f"{students}: {one_line(mistake)}", _WIDEST_TEXT)])
        return Report([], lines)

    def _mistakes(self, step: str) -> Counter[str]:
        cells = [row.get(step.replace("step", "mistake")) for row in self if row.get(step) is not None]
        return Counter(str(cell) for cell in cells if cell)

    def _takers(self, step: str) -> int:
        return sum(row.get(step) is not None for row in self)


def _without_formulas(cell: Value) -> Value:
    """`Rows` guards a plain formula at the very start of a cell. This guards the others."""
    return _BEFORE_A_FORMULA.sub("'", cell) if isinstance(cell, str) else cell
