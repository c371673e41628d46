"""The recipe of a figure: its captions, and the function that computes its panels."""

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
    models: list[Model] = field(default_factory=list)  # to be stated, beside those that the source knows of


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """A figure's name and message, and the function that computes it.

    `draw` is also called for a draft. It must then put up with NaN and None: see `DataSource`.
    """

    name: str
    title: str
    notice: str  # the sentence to take from it
    model: Model  # the one that `draw` is given, and that opens in the lab
    draw: Callable[[DataSource, Model], Drawing]
