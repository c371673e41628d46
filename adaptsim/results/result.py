"""What every result can do. Printing, notebooks, `plot`, `save`, `show` and `--json` ask for nothing else.

A `Drawable` has charts. A `Result` is a `Drawable` that also has a report, and a dict to be saved.
A `Saved` is such a dict once `load` has read it back.

A `Panel` is one chart or diagram, and a `Slide` is panels with their captions (draw/chart.py). A `Report` is
a table of numbers with notes and warnings (report.py). A `Document` is a dict that can be written as JSON.
"""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Generic, NamedTuple, NoReturn, TypeVar

from adaptsim.base.checks import InputError, shown
from adaptsim.base.documents import Document
from adaptsim.draw.chart import Panel, Slide
from adaptsim.draw.notebook import image_html
from adaptsim.results.report import Report
from adaptsim.results.rows import Rows, flat_row


class ResultWarning(Warning):
    """A doubt about a result, which is returned all the same."""


# Show this warning every time. Python would otherwise show it only once, and not when a notebook's cell is
# run again. With `append`, any filters that the user has set come first.
warnings.filterwarnings("always", category=ResultWarning, append=True)


class Printout(NamedTuple):
    """What a command shows of a result."""

    report: Report
    charts: list[Panel]


class Drawable(ABC):
    """Anything that `plot` can draw."""

    @abstractmethod
    def charts(self) -> list[Panel]:
        """Its usual picture."""

    def chosen_charts(self, ys: Sequence[str], x: str | None) -> list[Panel]:
        """A chart of each quantity named in `ys`, against the one named `x`.

        Here that is refused. A subclass with columns or curves to choose from overrides this method.
        """
        chosen = x if x else ys[0]
        raise InputError(
            f"{shown(chosen)} cannot be chosen: only a table has columns to choose from, and a course, a "
            "swim or a fit has curves against time. Leave it out. To save a picture, use out= or --out."
        )

    def captioned(self, charts: list[Panel]) -> Slide:
        """The charts, with what a picture on its own must say about them."""
        return Slide(charts)

    def slide(self, ys: Sequence[str] = (), x: str | None = None) -> Slide:
        """The usual charts or the chosen ones, with their captions."""
        charts = self.chosen_charts(ys, x) if ys or x else self.charts()
        if not charts:
            raise InputError("This table has no numbers to draw. Print it instead.")
        return self.captioned(charts)

    def plotted(self, y: str | None, x: str | None) -> Slide:
        """What `plot` draws with these arguments."""
        ys = [y] if y else []
        return self.slide(ys, x)

    def _repr_html_(self) -> str:
        """A notebook calls this to display the value that ends a cell."""
        return image_html(self.slide())


class Result(Drawable):
    """The outcome of an experiment. A new kind of result needs only `to_dict`, `report` and `charts`."""

    settings_in_csv: ClassVar[Sequence[str]] = ()  # any without which its one row would mean nothing

    @abstractmethod
    def to_dict(self) -> Document:
        """The object that `--json` prints, and that a .json file holds."""

    @abstractmethod
    def report(self) -> Report:
        """Its numbers and words. They are those that it holds: nothing is simulated or solved for this."""

    def printout(self, chosen: Sequence[str]) -> Printout:
        """What a command shows, with the columns or curves that the user has chosen, if any."""
        charts = self.chosen_charts(chosen, x=None) if chosen else self.charts()
        return Printout(self.report(), charts)

    def doubts(self) -> list[str]:
        """The warnings that go wherever the result goes."""
        return self.report().warnings

    def captioned(self, charts: list[Panel]) -> Slide:
        return Slide(charts, small_print=[*self.report().heading, *self.doubts()])

    def to_csv(self) -> str:
        """Its curves if it has some, and otherwise one row."""
        document = self.to_dict()
        if document.get("curves"):
            columns = document["curves"]
        else:
            row = flat_row(document)
            for name in self.settings_in_csv:
                row[name] = document["settings"].get(name)
            columns = {name: [cell] for name, cell in row.items()}
        return Rows.of_columns(columns).to_csv()

    def __repr__(self) -> str:
        return self.report().text(with_warnings=True)

    def _repr_html_(self) -> str:
        """In a notebook, the picture comes with the report."""
        charts = self.charts()
        picture = image_html(Slide(charts)) if charts else ""
        return self.report().html(picture)


class Saved(Result, Document):
    """A result that `load` has read: the dict of its JSON, which also prints, plots and saves.

    Each kind of result has a subclass, which gives `report` and `charts` and says what its file must hold.
    """

    quantities: Sequence[str] = ()  # the keys under which its file has numbers
    needed_curves: Sequence[str] = ()  # the keys that its file must have under "curves"

    def check_own_entries(self) -> None:
        """Refuse damage to any entries that only this kind of result has."""

    def to_dict(self) -> Document:
        return dict(self)

    def __getattr__(self, name: str) -> NoReturn:
        """Python calls this for an attribute that is not there, as in `load("run.json").error`."""
        if name in self:
            remedy = f"Try result[{name!r}]."
        else:
            remedy = f"Its file holds only: {', '.join(self)}. For more, run it again."
        raise AttributeError(f"A loaded result is a dict, with no attribute {name!r}. {remedy}")


Partial = TypeVar("Partial", bound=Result)


class Interrupted(KeyboardInterrupt, Generic[Partial]):
    """Ctrl-C, with the `result` that had been computed until then."""

    def __init__(self, result: Partial) -> None:
        self.result = result
