"""The source is written one idea a line. These are the ways of squeezing code that it does without."""

import ast
from pathlib import Path

import pytest

import adaptsim

PACKAGE = Path(adaptsim.__file__).parent
# Where JSON and TOML come in: `Document`, `Value` and `load`.
MAY_USE_ANY = {"base/documents.py", "base/setting.py", "files/save_load.py"}
LONGEST_BODY = 45  # lines of a function, without its signature and docstring
LONGEST_FILE = 350


def is_swap(node):
    return sorted(map(ast.unparse, node.targets[0].elts)) == sorted(map(ast.unparse, node.value.elts))


def faults_of(node, parent):
    if isinstance(node, ast.NamedExpr):
        yield "a walrus"
    if isinstance(node, ast.Name) and node.id == "Any":
        yield "Any"
    if isinstance(node, ast.IfExp):
        stands_alone = isinstance(parent, ast.Assign | ast.AnnAssign | ast.Return)
        if not stands_alone or parent.lineno != parent.end_lineno:
            yield "a buried condition"
    if isinstance(node, ast.Assign) and len(node.targets) > 1:
        yield "several assignments"
    if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Tuple):
        in_parallel = isinstance(node.value, ast.Tuple) and not is_swap(node)
        if in_parallel or isinstance(node.value, ast.GeneratorExp):
            yield "several assignments"
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
        body = node.body[1:] if ast.get_docstring(node) else node.body
        if body and body[-1].end_lineno - body[0].lineno >= LONGEST_BODY:
            yield "a long function"


def faults_in(text):
    for parent in ast.walk(ast.parse(text)):
        for node in ast.iter_child_nodes(parent):
            for fault in faults_of(node, parent):
                yield node.lineno, fault


def test_no_line_is_squeezed_and_every_file_says_what_it_is_for():
    found = []
    for path in PACKAGE.rglob("*.py"):
        name, text = path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")
        found += [(name, *each) for each in faults_in(text) if not (each[1] == "Any" and name in MAY_USE_ANY)]
        if text.count("\n") > LONGEST_FILE or not text.startswith('"""'):
            found.append((name, 1, "too long, or without a docstring"))
    assert found == []


@pytest.mark.parametrize(
    "squeezed",
    [
        "if (x := 1): pass",
        "x, y = 1, 2",
        "x = y = 0",
        "x, y = (f(z) for z in w)",
        "f(1 if x else 2)",
        "x: Any",
    ],
)
def test_each_way_is_recognised(squeezed):
    assert len(list(faults_in(squeezed))) == 1
    assert not list(faults_in("x, y = y, x; x, y = f(); x = 1 if y else 2"))
