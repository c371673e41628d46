"""The recipes of all the figures, by name, in the order in which they are listed."""

from adaptsim.paper.figures.beyond_the_paper import RECIPES as BEYOND_THE_PAPER
from adaptsim.paper.figures.chemotaxis import RECIPES as CHEMOTAXIS
from adaptsim.paper.figures.cost_accuracy import RECIPES as FIGURE_3
from adaptsim.paper.figures.fluctuations import RECIPES as FLUCTUATIONS
from adaptsim.paper.figures.introduction import RECIPES as FIGURE_1
from adaptsim.paper.figures.pairs import RECIPES as FIGURES_4_AND_5
from adaptsim.paper.figures.supplement import RECIPES as SUPPLEMENT
from adaptsim.paper.figures.working_range import RECIPES as FIGURE_2

_OF_THE_PAPER = FIGURE_1 + FIGURE_2 + FIGURE_3 + FIGURES_4_AND_5 + SUPPLEMENT
_IN_ORDER = _OF_THE_PAPER + BEYOND_THE_PAPER + FLUCTUATIONS + CHEMOTAXIS
RECIPES = {recipe.name: recipe for recipe in _IN_ORDER}
