"""What every scene of the lab must keep to."""

import pytest

import adaptsim as ad
from adaptsim.draw.palette import Palette
from adaptsim.lab.live_run import LiveRun
from adaptsim.lab.opening import open_lab
from adaptsim.lab.scenes.catalogue import SCENE_VIEWS, SCENES
from adaptsim.lab.state import LabState
from adaptsim.model.parameters import PARAMETERS
from adaptsim.model.stimuli.shapes import STIMULUS_SETTINGS
from adaptsim.walkers.settings import SETTINGS

every_scene = pytest.mark.parametrize("name", [scene.name for scene in SCENES])


def showing(name):
    state = LabState(LiveRun(ad.Model(s=30), {"seed": 1, "walkers": 32}))
    state.show_scene(name)
    return state


def test_each_view_has_one_scene():
    assert len(set(SCENE_VIEWS)) == len(SCENE_VIEWS)


def test_a_setting_of_a_scene_has_a_name_of_its_own():
    names = [name for scene in SCENES for name in scene.settings]
    names += [*PARAMETERS, *SETTINGS, *STIMULUS_SETTINGS, "speed"]
    assert len(set(names)) == len(names)


@every_scene
def test_time_passes_only_for_the_scene_in_view_and_a_reset_takes_it_back(name):
    state = showing(name)
    before = {each: scene.running.time for each, scene in state.scenes.items()}
    state.advance(2)
    moved = [each for each, scene in state.scenes.items() if scene.running.time > before[each]]
    assert moved == [name]
    assert state.facts().keys() >= {"settled", "time", "elapsed", *state.scene.settings}
    state.reset()
    assert state.facts()["time"] == before[name]


@every_scene
def test_its_setup_or_its_directions_lead_back_to_it_and_a_restart_forgets_its_settings(name):
    state = showing(name)
    at_first = state.values()
    for setting in state.scene.settings.values():
        last_notch = setting.slider[-1] if setting.slider else setting.accepts.options[-1]
        state.change({setting.name: last_notch})
        assert state.values()[setting.name] == last_notch
    reopened = open_lab(state.setup(), Palette(), may_greet=True)
    by_hand = state.scene.directions().then
    if by_hand:
        assert name.title() in by_hand and all(
            f"{each:g}" in by_hand for each in state.scene.values().values()
        )
    else:
        assert reopened.scene.name == name and reopened.values() == state.values()
    state.restart(state.live.model)
    assert state.values() == at_first
