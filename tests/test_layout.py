"""The shape of the source: imports run one way, and every class says what it is."""

import ast
from pathlib import Path

import pytest

import adaptsim

PACKAGE = Path(adaptsim.__file__).parent
LEVELS = [
    "cli tui",
    "teaching",
    "paper",
    "sweeps",
    "render",
    "files",
    "experiments",
    "walkers exact",
    "model",
]
DEPTH = {folder: depth for depth, level in enumerate(LEVELS) for folder in level.split()}


def nodes(folder, kind):
    for path in (PACKAGE / folder).rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        yield from (node for node in ast.walk(tree) if isinstance(node, kind))


@pytest.mark.parametrize("folder", DEPTH)
def test_imports_run_down_the_list_of_folders(folder):
    modules = [node.module.split(".") for node in nodes(folder, ast.ImportFrom)]
    used = {parts[1] for parts in modules if parts[0] == "adaptsim" and len(parts) > 1} & DEPTH.keys()
    allowed = {folder, "tui"} if folder == "cli" else {folder}  # a command opens the lab
    assert used and {other for other in used - allowed if DEPTH[other] <= DEPTH[folder]} == set()


def test_every_class_says_in_a_line_what_it_is():
    first_lines = {
        node.name: (ast.get_docstring(node) or "").split("\n")[0] for node in nodes("", ast.ClassDef)
    }
    assert [name for name, line in first_lines.items() if not line.endswith((".", ":"))] == []


def test_the_map_of_the_code_names_only_files_that_exist():
    words = (PACKAGE / "docs" / "code.md").read_text(encoding="utf-8").split("`")[1::2]
    named = [word for word in words if word.endswith(".py") and not word.startswith("tests/")]
    assert len(named) > 20 and [name for name in named if not list(PACKAGE.rglob(name))] == []
