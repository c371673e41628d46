"""The public names. Here the functions gain what people want of them: a progress bar, and warnings.

`import X as X` tells type checkers that X is offered on purpose.
"""

import os
import sys
import warnings
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import wraps
from typing import TypeVar, cast

from adaptsim import theory as theory
from adaptsim.base.checks import InputError as InputError
from adaptsim.base.checks import check_type, keywords_checked
from adaptsim.base.disk import FileName, as_path, write_text
from adaptsim.base.progress import Progress, checked_progress
from adaptsim.draw.chart import Slide
from adaptsim.draw.notebook import in_a_notebook, show_in_notebook
from adaptsim.draw.progress import ProgressBar
from adaptsim.draw.svg import slide_svg
from adaptsim.exact.discrete import DiscreteState as DiscreteState
from adaptsim.exact.discrete import solve_discrete as solve_discrete
from adaptsim.exact.steady import fokker_planck
from adaptsim.exact.steady.solution import Solution as Solution
from adaptsim.experiments.course import time_course as courses
from adaptsim.experiments.course.result import TimeCourse as TimeCourse
from adaptsim.experiments.fluctuations import run as single_paths
from adaptsim.experiments.fluctuations.result import Fluctuations as Fluctuations
from adaptsim.experiments.steady import simulate as steady_state
from adaptsim.experiments.steady.result import Run as Run
from adaptsim.experiments.steady.trajectories import Trajectories as Trajectories
from adaptsim.experiments.swim import run as swimming
from adaptsim.experiments.swim.result import Swim as Swim
from adaptsim.files import save_load
from adaptsim.files.setup import Setup as Setup
from adaptsim.fitting import fit as fitting
from adaptsim.fitting.result import Fit as Fit
from adaptsim.model.parameters import Model as Model
from adaptsim.model.stimuli.shapes import Stimulus as Stimulus
from adaptsim.results.curves import Curve as Curve
from adaptsim.results.estimate import Estimate as Estimate
from adaptsim.results.figure import Figure as Figure
from adaptsim.results.grades import Grades as Grades
from adaptsim.results.result import Drawable, Result
from adaptsim.results.result import ResultWarning as ResultWarning
from adaptsim.results.table import Table as Table
from adaptsim.sweeps import sweep as sweeping
from adaptsim.sweeps.workers import executor_for
from adaptsim.walkers.ensemble import Ensemble as Ensemble
from adaptsim.walkers.histogram import Histogram as Histogram
from adaptsim.walkers.settings import SETTINGS

Function = TypeVar("Function", bound=Callable[..., object])


def _for_people(function: Function) -> Function:
    """The same function, but progress=True draws a bar, and the result's doubts are issued as warnings."""

    @wraps(function)
    def call(*arguments: object, **options: object) -> object:
        with ExitStack() as to_close:
            if options.get("progress") is True:
                options["progress"] = to_close.enter_context(ProgressBar(function.__name__, asked_for=True))
            result = function(*arguments, **options)
        if isinstance(result, Result):
            for doubt in result.doubts():
                warnings.warn(doubt, ResultWarning, stacklevel=2)  # which blames the user's line
        return result

    call.__module__ = "adaptsim"  # where pickle will look for it
    return cast(Function, call)


simulate = _for_people(steady_state.simulate)
solve = _for_people(fokker_planck.solve)
time_course = _for_people(courses.time_course)
swim = _for_people(swimming.swim)
fluctuations = _for_people(single_paths.fluctuations)
fit = _for_people(fitting.fit)
sweep = _for_people(sweeping.sweep)
load = _for_people(save_load.load)


@_for_people
@keywords_checked
def figure(
    name: str | int,
    *,
    quick: bool = False,
    seed: int | None = None,
    jobs: int | None = None,
    progress: Progress | bool | None = None,
) -> Figure:
    """One of the paper's figures, or of ours, such as "3a". `quick` has fewer, rougher points."""
    # Only now, since most programs never need the figures.
    from adaptsim.paper.data_source import DataSource
    from adaptsim.paper.figures.making import DEFAULT_SEED, make_figure

    check_type("quick", quick, bool, "True or False")
    seed = DEFAULT_SEED if seed is None else SETTINGS["seed"].check(seed)
    with executor_for(jobs) as workers:
        source = DataSource(workers, quick, seed)
        source.progress = checked_progress(progress)
        return make_figure(str(name), source)


@_for_people
def mark(lesson: FileName, *paths: FileName | Iterable[FileName]) -> Grades:
    """Mark the records of a class by a lesson: its file, or the name of a built-in one.

    A path is a record, or a folder or zip archive of them. A list may stand for several paths.
    """
    from adaptsim.lab.marking.mark import mark_class  # only now, since it loads the lab

    names: list[FileName] = []
    for path in paths:
        if isinstance(path, str | bytes | os.PathLike) or not isinstance(path, Iterable):
            names.append(path)
        else:
            names += path
    return mark_class(lesson, names)


def save(result: Result | Setup | Model, path: FileName, *, overwrite: bool = False) -> None:
    """Save a result as .json or .csv, or its picture as .svg; a `Setup`, `Model` or fit as .toml."""
    save_load.save(result, path, overwrite)


def plot(
    result: Drawable,
    y: str | None = None,
    x: str | None = None,
    *,
    out: FileName | None = None,
    overwrite: bool = False,
) -> None:
    """Draw any result, in the terminal or in a notebook; or save the picture in `out`, as SVG.

    Of a table, draw the column y against x, and of a course or a swim the curve y. For a sweep of steady
    states, y defaults to the dissipation.
    """
    if not isinstance(result, Drawable):
        raise InputError(f"This {type(result).__name__} has no picture. Give a result, a table or a figure.")
    picture = result.plotted(y, x)
    if out is not None:
        _save_picture(picture, out, overwrite)
    elif in_a_notebook():
        show_in_notebook(picture)
    else:
        _print_picture(picture)


def _save_picture(picture: Slide, out: FileName, overwrite: bool) -> None:
    path = as_path(out)
    if path.suffix.lower() != ".svg":
        raise InputError(f"A picture is saved as SVG. End the name {out} in .svg.")
    write_text(path, slide_svg(picture), overwrite)


def _print_picture(picture: Slide) -> None:
    # Only now, since plotext is slow to load.
    from adaptsim.draw.palette import Palette
    from adaptsim.draw.panels import print_panels

    print_panels(picture.panels, Palette.of(sys.stdout))
