"""A figure: panels with their captions.

A panel is one chart or diagram. paper/figures/ makes the figures. The methods here are those that every
`Result` has, by which it is printed, plotted and saved: see result.py.
"""

from dataclasses import dataclass

from adaptsim.base.documents import Document
from adaptsim.draw.chart import Panel, Slide
from adaptsim.results.figure_table import figure_table
from adaptsim.results.report import Report
from adaptsim.results.result import Result
from adaptsim.results.table import Table


@dataclass(frozen=True, eq=False, repr=False)
class Figure(Result):
    """One of the paper's figures, or of ours. It is saved as its picture, or as its `table()`.

    Attributes:
        name: Such as "3a" or "arrays".
        title: What it shows.
        notice: What to notice in it, in a sentence or two.
        panels: Its charts.
        notes: What its words mean, the choices that were made, the fits, and the parameters.
        warnings: Doubts about its numbers.
    """

    name: str
    title: str
    notice: str
    panels: list[Panel]
    notes: list[str]
    warnings: list[str]

    def table(self) -> Table:
        """Every number that is drawn, one point a row."""
        return figure_table(self.panels)

    def to_dict(self) -> Document:
        return self.table().to_dict()

    def to_csv(self) -> str:
        return self.table().to_csv()

    def report(self) -> Report:
        heading = [f"{self.name}. {self.title}"]
        return Report(heading, rows=[], notes=[self.notice, *self.notes], warnings=self.warnings)

    def charts(self) -> list[Panel]:
        return self.panels

    def captioned(self, charts: list[Panel]) -> Slide:
        is_numbered = self.name[:1].isdigit()
        title = f"{self.name}. {self.title}" if is_numbered else self.title
        return Slide(charts, title, self.notice, small_print=[*self.notes, *self.warnings])
