"""The list of the lab's scenes, and all the names that a lesson can use because of them.

A scene is one experiment: a cloud of resting receptors, or a dish of swimming cells. Each brings its views
(the large pictures), its settings (sliders of its own) and the quantities that it measures.
"""

from adaptsim.base.setting import Setting
from adaptsim.lab.scenes.cloud import CloudScene
from adaptsim.lab.scenes.dish import DishScene
from adaptsim.lab.scenes.paths.scene import PathsScene
from adaptsim.lab.scenes.scene import Scene

SCENES: tuple[type[Scene], ...] = (CloudScene, DishScene, PathsScene)  # the lab opens on the first

SCENE_VIEWS: list[str] = []
SCENE_AXES: list[str] = []
SCENE_SETTINGS: dict[str, Setting] = {}
SCENE_QUANTITIES: list[str] = []
for _scene in SCENES:
    SCENE_VIEWS += _scene.views
    SCENE_AXES += _scene.axes
    SCENE_SETTINGS |= _scene.settings
    SCENE_QUANTITIES += [name for name in _scene.quantities if name not in SCENE_QUANTITIES]
