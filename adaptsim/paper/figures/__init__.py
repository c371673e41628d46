"""Every figure, computed from the model."""

from adaptsim.checks import Choice
from adaptsim.paper.data_source import DataSource
from adaptsim.paper.figures import beyond_the_paper, cost_accuracy, introduction, pairs, working_range
from adaptsim.paper.parameter_line import parameter_line
from adaptsim.render.figure import Figure
from adaptsim.sweeps.workers import Workers

_ALL = [
    recipe
    for module in (introduction, working_range, cost_accuracy, pairs, beyond_the_paper)
    for recipe in module.RECIPES
]
RECIPES = {recipe.name: recipe for recipe in sorted(_ALL, key=lambda recipe: not recipe.name[0].isdigit())}
NAMES = Choice(tuple(RECIPES))
DEFAULT_SEED = 0


def make_figure(name: str, source: DataSource) -> Figure:
    recipe = RECIPES[NAMES.check("figure", name)]
    source.warnings, source.models = [], []
    drawing = recipe.draw(source, recipe.model)
    models = [*source.models, *drawing.models]
    notes = [*drawing.notes, f"Parameters: {parameter_line(models)}."] if models else drawing.notes
    return Figure(recipe.name, recipe.title, recipe.notice, drawing.panels, notes, source.warnings)


def quick_figure(name: str) -> Figure:
    with Workers() as workers:
        return make_figure(name, DataSource(workers, quick=True, seed=DEFAULT_SEED))
