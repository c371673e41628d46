"""The page Cost: the error of adaptation against the dissipation that pays for it.

The error is how far a receptor's mean activity stays from its setpoint, as a share of it. The dissipation is
the heat that it gives off per unit of time. The page shows three things:

- the exact curve, which the solver finds from the model's equations without simulating;
- a point for each model that has settled on the page Lab, which means that its averages stopped drifting;
- sweeps, which run the Lab's model at several values of one parameter.

That parameter is the stimulus s, the driving beta (0 is equilibrium, 1 is full), or the stiffness k of the
links in an array, which is a cluster of coupled receptors ("units"). See docs/model.md for all of these.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Static
from textual.worker import get_current_worker

from adaptsim.base.checks import InputError
from adaptsim.base.setting import Value
from adaptsim.draw.canvas import Canvas
from adaptsim.exact.formulas.closed_forms import beta_c
from adaptsim.lab.exact_values import stimuli_to_saturation
from adaptsim.lab.pictures.cost_plane import row_has_split
from adaptsim.model.parameters import Model, changed
from adaptsim.results.estimate import Estimate
from adaptsim.results.estimates_report import describe
from adaptsim.results.rows import Row, flat_estimates, flat_inputs
from adaptsim.results.table import Table, table_of
from adaptsim.sweeps.sweep import sweep
from adaptsim.sweeps.workers import Workers
from adaptsim.tui.dialogs import ARROWS_BETWEEN_BUTTONS, Action
from adaptsim.tui.lab import Lab
from adaptsim.tui.picture import Picture

_WELCOME = "Each state that settles in the Lab becomes a point here. A sweep starts from the Lab's model."
_WHY_SPLIT = (
    "the driving is too weak: the cloud splits. Only its mean can be near the setpoint, "
    "so a small error is no adaptation."
)
_REDRAW_EVERY = 1  # seconds: the Lab runs on behind this page, and its point moves
_BAR_COLUMNS = 20

# The size of a sweep. More of any of these would trade the user's time for a smoother curve.
# A walker is one simulated copy of the model, and omega_m is the rate at which a receptor adapts.
_POINTS = 10
_UNITS_IN_ALL = 2048  # walkers times units: an array gets fewer walkers
_FEWEST_WALKERS = 64
_ADAPTATION_TIMES = 25  # the duration of each run, in units of 1 / omega_m

# The values that are swept. Below the driving beta_c, the adapted state is unstable.
_STIFFNESSES = (0, 30, 100, 300, 1000, 3000)  # of k
_LOWEST_BETA = 0.1  # for one unit, which the solver can do at any beta
_ABOVE_BETA_C = 0.15  # coupled units can only be simulated, which needs beta clearly above beta_c
_LATEST_START_OF_BETA = 0.9  # leaves a range to sweep, up to 1


class _Plan(NamedTuple):
    """A sweep of one parameter."""

    model: Model
    parameter: str
    values: list[float]
    method: str = "auto"  # solve where that is possible, and simulate otherwise

    @property
    def title(self) -> str:
        return f"sweep of {self.parameter}"


def _plan_for(parameter: str, model: Model) -> _Plan:
    """The sweep of "s", "beta" or "k" that starts from this model."""
    if parameter == "s":  # simulated, since the solver's answer is on the page already, as the curve
        return _Plan(model, "s", stimuli_to_saturation(model, _POINTS), method="simulate")
    if parameter == "beta":
        lowest = _LOWEST_BETA
        if model.units > 1:
            lowest = min(beta_c(model) + _ABOVE_BETA_C, _LATEST_START_OF_BETA)
        return _Plan(model, "beta", np.linspace(lowest, 1, _POINTS).round(decimals=3).tolist())
    if model.coupling == "none":  # k would have no effect
        model = changed(model, {"coupling": "methylation"})
    return _Plan(model, "k", list(_STIFFNESSES))


class _Cancelled(Exception):
    """Raised from a sweep's progress report, to end the sweep."""


class Cost(Vertical):
    """The page of error against dissipation.

    Textual, the framework of the screen, calls `compose` for the widgets, `on_mount` once they are in place,
    and `action_cancel` for the key in BINDINGS. All but `_sweep_in_thread` runs in the main thread.

    Attributes:
        tables: the sweeps that have finished, by their titles.
    """

    BINDINGS = [*ARROWS_BETWEEN_BUTTONS, Binding("escape", "cancel", "Cancel sweep")]

    def __init__(self, lab: Lab) -> None:
        super().__init__(id="cost", classes="page")
        self.tables: dict[str, Table] = {}
        self._lab = lab
        self._state = lab.state
        self._picture = Picture(self._draw)
        self._status = Static(_WELCOME, markup=False, classes="status")

    def compose(self) -> ComposeResult:
        yield self._picture
        yield self._status
        with Horizontal(classes="buttons"):
            for parameter in ("s", "beta", "k"):
                start = partial(self.start_sweep, parameter)
                yield Action(f"Sweep {parameter}", start, id=f"sweep-{parameter}", variant="primary")
            yield Action("Cancel", self.action_cancel, id="cancel-sweep")
            yield Action("Log error", self._toggle_scale, id="log-error")
            yield Action("Clear", self._clear)

    def on_mount(self) -> None:
        self.set_interval(_REDRAW_EVERY, self._follow_lab)

    def enter(self) -> None:
        """The application calls this at each visit. A lesson may have changed the scale since the last."""
        self.query_one("#sweep-s").focus()
        self._show_scale()

    # The picture

    def _draw(self, width: int, height: int) -> Canvas:
        return self._lab.views.cost(width, height, self.tables)

    def _follow_lab(self) -> None:
        if self.display:
            self._picture.redraw()

    def _toggle_scale(self) -> None:
        if "log" in self._state.overlays:
            self._state.switch(off=["log"])
        else:
            self._state.switch(on=["log"])
        self._show_scale()

    def _show_scale(self) -> None:
        """The button offers the scale that is not in use."""
        button = self.query_one("#log-error", Action)
        button.label = "Linear error" if "log" in self._state.overlays else "Log error"
        button.refresh(layout=True)  # or the longer label would be cut off
        self._picture.redraw()

    def _clear(self) -> None:
        self._state.settled_states.clear()
        self.tables = {}
        self._status.update(_WELCOME)
        self._picture.redraw()

    # Sweeps

    def start_sweep(self, parameter: str) -> None:
        """Run it in a thread, so that keys are answered meanwhile. `exclusive` cancels an earlier sweep."""
        plan = _plan_for(parameter, self._state.live.model)
        self._state.exact.varied = "beta" if parameter == "beta" else "s"  # along the exact curve
        self._lab.touch()  # wakes a paused Lab, which then has that curve solved
        self._status.update(f"Sweeping {parameter} ...")
        self.run_worker(partial(self._sweep_in_thread, plan), group="sweep", thread=True, exclusive=True)

    def action_cancel(self) -> None:
        cancelled = self.workers.cancel_group(self, "sweep")
        if cancelled:
            self._status.update("Cancelled.")

    def _sweep_in_thread(self, plan: _Plan) -> None:
        """Run the sweep, and report on it in the status line.

        Only the main thread may touch a widget, so a report takes three steps. The sweep calls `progress`
        with the share that is done. That calls `say`, still in this thread, which also ends a cancelled
        sweep. And `call_later` has the main thread call `show`. Textual's `notify` is safe in any thread,
        since it only posts a message.
        """
        worker = get_current_worker()

        def show(text: str) -> None:
            if not worker.is_cancelled:  # or it would replace "Cancelled."
                self._status.update(text)

        def say(text: str) -> None:
            if worker.is_cancelled:
                raise _Cancelled
            self.call_later(show, text)

        try:
            table = _swept(plan, progress=lambda done: say(_progress_line(plan, done)))
            say(_closing_line(plan, table))
        except InputError as error:
            self.notify(str(error), severity="warning", markup=False)
            self.call_later(show, f"The {plan.title} has failed.")
        except _Cancelled:
            pass
        else:
            self.tables[plan.title] = table
            self.call_later(self._picture.redraw)

    # Saving

    def data(self) -> Table:
        """Every point on the page. The column `series` says where each comes from."""
        rows = []
        for name, series in self._series().items():
            rows += [{"series": name} | row for row in series]
        return _one_table(rows)

    def _series(self) -> dict[str, list[Row]]:
        series = {title: table.rows for title, table in self.tables.items()}
        settled = self._state.settled_states
        series["your states"] = [_row_of_state(model, estimates) for model, estimates in settled.items()]
        curve = self._state.exact.curve
        if curve is not None:
            dissipation, error = curve.tolist()
            series["exact curve"] = table_of({"dissipation_per_unit": dissipation, "error": error}).rows
        return series


def _swept(plan: _Plan, progress: Callable[[float], None]) -> Table:
    model = plan.model
    # `sweep` takes the values under the name of their parameter: **axis becomes, say, k=[0, 30, ...].
    axis: dict[str, Value] = {plan.parameter: plan.values}
    with Workers() as workers:  # processes even on one core, so that the lab stays quick and can cancel
        return sweep(
            model,
            method=plan.method,
            executor=workers,
            progress=progress,
            walkers=max(_FEWEST_WALKERS, _UNITS_IN_ALL // model.units),
            duration=_ADAPTATION_TIMES / model.omega_m,
            **axis,
        )


def _progress_line(plan: _Plan, done: float) -> str:
    bar = "#" * round(_BAR_COLUMNS * done)
    return f"{plan.title}  [{bar.ljust(_BAR_COLUMNS)}] {done:.0%}"


def _closing_line(plan: _Plan, table: Table) -> str:
    sentences = []
    split = [f"{row[plan.parameter]:g}" for row in table if row_has_split(row)]
    if split:
        sentences.append(f"At {plan.parameter} = {', '.join(split)} {_WHY_SPLIT}")
    doubts = [row["warnings"] for row in table if row["warnings"]]
    if doubts:
        sentences.append(f"{len(doubts)} points cannot be trusted. {doubts[0]}")
    return " ".join(sentences) or f"Finished the {plan.title} from {describe(plan.model)}."


def _row_of_state(model: Model, estimates: dict[str, Estimate]) -> Row:
    """With the same columns as a row of a sweep."""
    found = {name: estimate.to_dict() for name, estimate in estimates.items()}
    return flat_inputs(model.to_dict()) | flat_estimates({**found, "warnings": []})


def _one_table(rows: list[Row]) -> Table:
    """It has every column that any of the rows has, in the order in which they first appear."""
    columns: dict[str, list[Value]] = {"series": [row["series"] for row in rows]}
    for row in rows:
        for name in row:
            if name not in columns and name != "format_version":  # `table_of` adds that, as the last
                columns[name] = [each.get(name) for each in rows]
    return table_of(columns)
