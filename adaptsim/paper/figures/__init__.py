"""Every figure, computed from the model."""

from concurrent.futures import Future, wait
from dataclasses import replace

from adaptsim.base.setting import Choice
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures import (
    beyond_the_paper,
    chemotaxis,
    cost_accuracy,
    introduction,
    pairs,
    working_range,
)
from adaptsim.paper.parameter_line import parameter_line
from adaptsim.results.figure import Figure

_ALL = [
    recipe
    for module in (introduction, working_range, cost_accuracy, pairs, beyond_the_paper, chemotaxis)
    for recipe in module.RECIPES
]
RECIPES = {recipe.name: recipe for recipe in sorted(_ALL, key=lambda recipe: not recipe.name[0].isdigit())}
NAMES = Choice(tuple(RECIPES))
DEFAULT_SEED = 0


def draft_figure(name: str, source: DataSource) -> tuple[Figure, list[Future]]:
    """The figure as far as it is known, and the work that is still to come. This sets that work going."""
    with source.drafting() as pending:
        figure = _drawn(name, source)
    return (replace(figure, notes=[], warnings=[]) if pending else figure), pending


def make_figure(name: str, source: DataSource) -> Figure:
    figure, pending = draft_figure(name, source)
    while waiting := wait(pending, timeout=0.1).not_done:
        source.progress(1 - len(waiting) / len(pending))
    return _drawn(name, source) if pending else figure


def _drawn(name: str, source: DataSource) -> Figure:
    recipe = RECIPES[NAMES.check("figure", name)]
    source.warnings, source.models = [], []
    drawing = recipe.draw(source, recipe.model)
    models = [*source.models, *drawing.models]
    notes = [*drawing.notes, f"Parameters: {parameter_line(models)}."] if models else drawing.notes
    return Figure(recipe.name, recipe.title, recipe.notice, drawing.panels, notes, source.warnings)
