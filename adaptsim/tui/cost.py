"""Cost and accuracy: the user's settled states and sweeps, over the exact curve."""

from functools import partial
from typing import Any

import numpy as np
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.widgets import Static
from textual.worker import get_current_worker

from adaptsim.base.checks import InputError
from adaptsim.draw.canvas import Canvas
from adaptsim.exact.formulas.closed_forms import beta_c
from adaptsim.lab.exact_values import stimuli_to_saturation
from adaptsim.model.parameters import Model, changed
from adaptsim.results.estimates_report import describe
from adaptsim.results.rows import flat_estimates, flat_inputs
from adaptsim.results.table import Table, table_of
from adaptsim.sweeps.sweep import sweep
from adaptsim.tui.dialogs import Action
from adaptsim.tui.lab import Lab
from adaptsim.tui.picture import Picture

_WELCOME = "Each state that settles in the Lab becomes a point here. A sweep starts from the Lab's model."


class _Cancelled(Exception):
    """Raised from a sweep's progress report, to end the sweep."""


class Cost(Vertical):
    """The page of error against dissipation."""

    BINDINGS = [
        Binding("left", "app.focus_previous", show=False),
        Binding("right", "app.focus_next", show=False),
        Binding("escape", "cancel", "Cancel sweep"),
    ]

    def __init__(self, lab: Lab) -> None:
        super().__init__(id="cost", classes="page")
        self._lab, self._state = lab, lab.state
        self.tables: dict[str, Table] = {}
        self._picture, self._status = Picture(self._draw), Static(_WELCOME, markup=False, classes="status")

    def compose(self) -> ComposeResult:
        yield self._picture
        yield self._status
        with Horizontal(classes="buttons"):
            for name in ("s", "beta", "k"):
                yield Action(
                    f"Sweep {name}", partial(self.start_sweep, name), id=f"sweep-{name}", variant="primary"
                )
            yield Action("Cancel", self.action_cancel, id="cancel-sweep")
            yield Action("Log error", self._toggle_log, id="log-error")
            yield Action("Clear", self._clear)

    def on_mount(self) -> None:
        self.set_interval(1, self._follow_lab)

    def _follow_lab(self) -> None:
        if self.display:
            self._picture.redraw()

    def enter(self) -> None:
        self.query_one("#sweep-s").focus()
        self._show_scale()

    def start_sweep(self, name: str) -> None:
        model = self._state.live.model
        plan: dict[str, Any] = {"s": stimuli_to_saturation(model, 10), "method": "simulate"}
        if name == "beta":  # coupled units can only be simulated, which needs beta above beta_c
            lowest = 0.1 if model.units == 1 else min(beta_c(model) + 0.15, 0.9)
            plan = {"beta": np.linspace(lowest, 1, 10).round(3)}
        elif name == "k":
            model = changed(model, {"coupling": "methylation"}) if model.coupling == "none" else model
            plan = {"k": [0, 30, 100, 300, 1000, 3000]}
        self._state.exact.varied = "beta" if name == "beta" else "s"
        self._lab.touch()
        self._status.update(f"Sweeping {name} ...")
        self._in_background(
            f"sweep of {name}",
            model,
            walkers=max(64, 2048 // model.units),
            duration=25 / model.omega_m,
            **plan,
        )

    def action_cancel(self) -> None:
        if self.workers.cancel_group(self, "sweep"):
            self._status.update("Cancelled.")

    def data(self) -> Table:
        rows = [{"series": name} | row for name, table in self._sources().items() for row in table]
        columns = dict.fromkeys(name for row in rows for name in row if name != "format_version")
        return table_of({name: [row.get(name) for row in rows] for name in columns or ["series"]})

    def _in_background(self, name: str, model: Model, **plan: Any) -> None:
        def work() -> None:
            worker = get_current_worker()

            def say(text: str) -> None:
                if worker.is_cancelled:
                    raise _Cancelled
                self.call_later(lambda: None if worker.is_cancelled else self._status.update(text))

            try:
                table = sweep(
                    model,
                    progress=lambda done: say(f"{name}  [{'#' * round(20 * done):20}] {done:.0%}"),
                    **plan,
                )
                doubts = [row["warnings"] for row in table if row["warnings"]]
                say(
                    f"{len(doubts)} points cannot be trusted. {doubts[0]}"
                    if doubts
                    else f"Finished the {name} from {describe(model)}."
                )
                self.tables[name] = table
                self.call_later(self._picture.redraw)
            except InputError as error:
                self.notify(str(error), severity="warning", markup=False)
            except _Cancelled:
                pass

        self.run_worker(work, group="sweep", thread=True, exclusive=True)

    def _toggle_log(self) -> None:
        self._state.overlays ^= {"log"}
        self._show_scale()

    def _show_scale(self) -> None:
        self.query_one("#log-error", Action).label = (
            "Linear error" if "log" in self._state.overlays else "Log error"
        )
        self._picture.redraw()

    def _clear(self) -> None:
        self._state.settled_states.clear()
        self.tables = {}
        self._status.update(_WELCOME)
        self._picture.redraw()

    def _sources(self) -> dict[str, Table]:
        rows = [
            flat_inputs(model.to_dict())
            | flat_estimates({"warnings": []} | {name: each.to_dict() for name, each in found.items()})
            for model, found in self._state.settled_states.items()
        ]
        sources = self.tables | ({"your states": Table(list(rows[0]), rows)} if rows else {})
        if (curve := self._state.exact.curve) is not None:
            sources["exact curve"] = table_of(
                {"dissipation_per_unit": curve[0].tolist(), "error": curve[1].tolist()}
            )
        return sources

    def _draw(self, width: int, height: int) -> Canvas:
        return self._lab.views.cost(width, height, self.tables)
