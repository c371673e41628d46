"""The shape of the source: imports run one way, folders are small, and every class says what it is."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import adaptsim

PACKAGE = Path(adaptsim.__file__).parent
# From the top down. Names on one line do not import each other.
LEVELS = [
    "__main__",
    "cli",
    "tui public",
    "lab",
    "paper",
    "sweeps",
    "files",
    "fitting",
    "experiments theory",
    "walkers exact",
    "results recordings",
    "model",
    "draw manual",
    "base",
]
DEPTH = {name: depth for depth, level in enumerate(LEVELS) for name in level.split()}
MOST_FILES = 15
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def imported_by(tree):
    """The package's own modules, wherever in the file they are imported."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "Write imports in full."
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    ours = {name.removeprefix("adaptsim.") for name in names if name.startswith("adaptsim.")}
    return {name if name in TREES else f"{name}.__init__" for name in ours} & TREES.keys()


IMPORTS = {name: imported_by(tree) - {name} for name, tree in TREES.items() if name != "__init__"}


def level_of(module):
    return module.partition(".")[0]


def test_every_folder_and_every_module_beside_them_has_its_level():
    assert set(map(level_of, IMPORTS)) == DEPTH.keys()


@pytest.mark.parametrize("level", DEPTH)
def test_imports_run_down_the_levels(level):
    wrong = [
        (module, other)
        for module, others in IMPORTS.items()
        for other in others
        if level_of(module) == level != level_of(other) and DEPTH[level_of(other)] <= DEPTH[level]
    ]
    assert wrong == []


def test_there_is_no_cycle_of_imports_even_within_a_folder_or_a_function():
    assert "draw.panels" in IMPORTS["public"]  # which is imported inside a function
    TopologicalSorter(IMPORTS).prepare()  # this raises an error that names any cycle


def test_drawing_knows_no_physics():
    used = {
        level_of(other) for module, others in IMPORTS.items() for other in others if module[:5] == "draw."
    }
    assert used == {"draw", "base"}


def test_no_folder_is_crowded():
    folders = {path.parent for path in PACKAGE.rglob("*.py")}
    sizes = {folder.name: len(list(folder.glob("[!_]*.py"))) for folder in folders}
    assert {name: size for name, size in sizes.items() if size > MOST_FILES} == {}


def test_every_class_says_in_a_line_what_it_is():
    classes = [node for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    first_lines = {node.name: (ast.get_docstring(node) or "").split("\n")[0] for node in classes}
    assert [name for name, line in first_lines.items() if not line.endswith((".", ":"))] == []


def test_the_map_of_the_code_names_only_files_that_exist():
    words = (PACKAGE / "docs" / "code.md").read_text(encoding="utf-8").split("`")[1::2]
    named = [word for word in words if word.endswith(".py") and not word.startswith("tests/")]
    assert (
        len(named) > 20
        and [
            name
            for name in named
            if not list(PACKAGE.parent.glob(f"adaptsim/**/{name.removeprefix('adaptsim/')}"))
        ]
        == []
    )
