"""The recipe of a figure: its captions, and the function that computes its panels.

A panel is one chart or diagram. A `DataSource` solves and simulates the models that the function asks for.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from adaptsim.draw.chart import Panel
from adaptsim.model.parameters import Model
from adaptsim.paper.data_source import DataSource


@dataclass(frozen=True, eq=False)
class Drawing:
    """What a recipe computes: panels, and notes on the choices made and the fits found."""

    panels: Sequence[Panel]
    notes: list[str] = field(default_factory=list)
    # The note on a figure's parameters covers the models that the source was asked to solve or simulate. Any
    # others that the figure used go here.
    models: list[Model] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """A figure's name and message, and the function that computes it.

    `draw` is also called for a draft, before all its numbers have been computed. It must then put up with
    NaN and None in their place: see `DataSource`. So that the axes stay still meanwhile, a chart states the
    span of each axis that would depend on those numbers.
    """

    name: str
    title: str
    notice: str  # one or two sentences that say what to notice in the figure
    key: str  # what its words and marks mean. It is the first note, and a draft has it too.
    model: Model  # the one that `draw` is given, and that the interactive lab opens from this figure
    draw: Callable[[DataSource, Model], Drawing]
