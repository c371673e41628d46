"""The lab's first scene: a cloud of resting receptors, which all feel the same stimulus.

They are resting in that they do not swim. scene.py says what each method of a scene is for. The bench holds
the lab's state: `bench.live` is the simulation, and `bench.exact` what the solver says of it. The views are:

phase: a histogram of activity a against methylation m.
pair: histograms that compare the two receptors ("units") of a coupled pair.
traces: plots against time, stacked. Each of TRACES is also a view by itself.
gain: how strongly the activity follows a sine, against the period of each sine that has been played.
model: the feedback loop, and its equations.
numbers: every measured quantity.
cost: the error of adaptation against the heat that it costs.
"""

from collections.abc import Sequence

from adaptsim.base.setting import Value
from adaptsim.draw.canvas import Canvas
from adaptsim.files.setup import Setup
from adaptsim.lab.bench import SPEED, Bench
from adaptsim.lab.exact_values import Job
from adaptsim.lab.history import Sample
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pictures.comparisons import draw_compared_costs
from adaptsim.lab.pictures.loop import draw_model
from adaptsim.lab.pictures.phase_layers import Layers
from adaptsim.lab.pictures.phase_picture import PhasePicture
from adaptsim.lab.pictures.readout import Readout, essential_names, every_name
from adaptsim.lab.scenes.scene import Scene
from adaptsim.lab.traces.gain import draw_gain, measured_gains
from adaptsim.lab.traces.kinds import TRACES
from adaptsim.lab.traces.stack import draw_stack, usual_traces
from adaptsim.results.quantities import SIMULATED
from adaptsim.results.table import Table, table_of

_IF_THERE_IS_ROOM = ("entropy_production", "mean_a", "mean_m", "heat_a", "heat_m")
_ROWS_ON_A_TALL_SCREEN = 3  # of quantities


class CloudScene(Scene):
    """The scene that shows the bench's own simulation."""

    name = "lab"
    views = ("phase", "pair", "traces", *TRACES, "gain", "model", "numbers", "cost")
    quantities = (*SIMULATED, "width_a", "width_m", "peak_response", "adaptation_time", "gain", "phase")
    axes = (*TRACES, "gain", "error")
    usual_speed = SPEED
    shows_ghost = True
    has_traces_and_overlays = True

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._phase_picture = PhasePicture()

    @property
    def running(self) -> LiveRun:
        return self.bench.live

    def advance(self, duration: float) -> None:
        live = self.running
        playing = live.stimulus
        live.advance(duration * live.slow_motion)
        recording_has_ended = playing and playing.is_recorded and not live.stimulus
        if recording_has_ended:
            self.bench.paused = True  # which leaves time to compare the walkers with the data

    def reset(self) -> None:
        self.running.reset()

    def facts(self) -> dict[str, Value]:
        """All that a lesson can ask about, by name. Each switch that is on counts as True."""
        live = self.running
        facts: dict[str, Value] = {name: each.value for name, each in live.estimates_with_response().items()}
        facts |= dict.fromkeys(self.bench.overlays, True)
        facts["settled"] = live.settled
        facts["time"] = live.ensemble.time
        facts["elapsed"] = live.elapsed
        if live.response:
            facts |= live.response.shape.to_dict()
            facts["measured"] = live.response.finished
        for name, value in self.bench.exact.values().items():
            facts[f"exact {name}"] = value
        return facts

    def data(self) -> Table:
        """The history of the traces, with a row for each frame."""
        columns = {}
        for name in Sample._fields:
            columns[name] = [getattr(sample, name) for sample in self.running.history]
        return table_of(columns)

    def missing_jobs(self, *, curve_wanted: bool) -> list[Job]:
        bench = self.bench
        shows_cost = bench.view == "cost"
        ghost_curve = bench.ghost.curve_job if bench.ghost and shows_cost else None
        return bench.exact.missing(curve=curve_wanted or shows_cost, further=ghost_curve)

    def setup(self) -> Setup:
        """The model, settings and stimulus that repeat this run outside the lab."""
        live = self.running
        recording = self.bench.recording
        settings = self.bench.settings_to_repeat(steady=not (recording or live.playback))
        if recording:
            return Setup(live.model.replace(s=recording.s[0]), settings, recording)
        if live.playback:
            return Setup(live.model, settings, live.playback.to_repeat())
        return Setup(live.model, settings)

    def views_on_offer(self) -> Sequence[str]:
        views = list(self.views)
        if self.running.model.units != 2:
            views.remove("pair")
        if self.bench.stimulus.shape != "sine" and not measured_gains(self.bench):
            views.remove("gain")
        return views

    def draw(self, width: int, height: int) -> Canvas:
        bench = self.bench
        match bench.view:
            case "phase" | "pair":
                like_only = bench.view == "pair"
                return self._phase_picture.draw(bench.live, width, height, Layers.of(bench), like_only)
            case "traces":
                return draw_stack(bench, bench.traces or usual_traces(height), width, height)
            case "gain":
                return draw_gain(bench, width, height)
            case "model":
                return draw_model(bench.live.ensemble, width, height, bench.palette)
            case "numbers":
                return self.draw_readout(every_name(bench.live), width, height, response_line=False)
            case "cost":
                return draw_compared_costs(bench, width, height)
            case trace:
                return draw_stack(bench, [trace], width, height)

    def readout_names(self) -> list[str]:
        names = essential_names(self.running)
        return names + [name for name in _IF_THERE_IS_ROOM if name not in names]

    def readout_height(self, *, tall_screen: bool) -> int:
        rows = len(essential_names(self.running))
        if tall_screen:
            rows = max(rows, _ROWS_ON_A_TALL_SCREEN)
        return rows + 2  # the headline, and the line on the response

    def draw_readout(self, names: Sequence[str], width: int, height: int, *, response_line: bool) -> Canvas:
        return Readout(self.bench).draw(names, width, height, response_line=response_line)
