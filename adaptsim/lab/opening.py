"""The state in which the lab opens."""

from adaptsim.draw.palette import Palette
from adaptsim.files.setup import Setup
from adaptsim.lab.bench import SPEED
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.pacing import FRAME
from adaptsim.lab.playback import shape_and_recording
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import Model

_FRAMES_BEFOREHAND = 12  # so that the traces begin with a stretch of rest
_GREETING_FOLD = 5  # of the step that a newcomer sees first


def open_lab(setup: Setup, palette: Palette, *, may_greet: bool) -> LabState:
    """On whatever the setup asks for. If it asks for nothing, on the paper's model just after a step."""
    asks_for_nothing = setup.model == Model() and not setup.stimulus and not setup.swimming
    first_model = setup.model
    if may_greet and asks_for_nothing:
        first_model = setup.model.replace(s=setup.model.s / _GREETING_FOLD)
    # Only a time course can report at the recorded times.
    settings = {name: value for name, value in setup.settings.items() if name != "times"}
    live = LiveRun(first_model, settings)
    for _ in range(_FRAMES_BEFOREHAND):
        live.advance(FRAME * SPEED)
    live.change(setup.model)

    state = LabState(live, palette)
    shape, recording = shape_and_recording(setup.stimulus)
    if shape:
        state.stimulus = shape
        live.play(shape)
    if recording:
        state.load(recording)
    for scene in state.scenes.values():
        if scene.adopt(setup) and not recording:  # a fitted cell has both, and opens on its recording
            state.show_scene(scene.name)
    return state
