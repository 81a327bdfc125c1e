"""Digests of Python code that ignore its comments, docstrings and layout."""

import ast
from functools import cache
from pathlib import Path

from mroc.calibration.catalogue import MONTE_CARLO_TESTS
from mroc.simulation.scenario import digest

_PACKAGE = Path(__file__).parents[1]
_EVERY_TEST = (
    "sample.py",
    "config/formula.py",
    "config/distributions.py",
    "simulation/scenario.py",
    "simulation/simulate.py",
)


def of_file(path: Path) -> str:
    tree = ast.parse(path.read_bytes(), path.name)
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:] or [ast.Pass()]
    return digest([_describe(node) for node in ast.walk(tree)])


def _describe(node: ast.AST) -> list[str]:
    """A node without its children. Newer Pythons add empty fields, so empty ones are left out."""

    def outline(value: object) -> object:
        if isinstance(value, list):
            return [outline(item) for item in value]
        return "node" if isinstance(value, ast.AST) else value

    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    return [type(node).__name__, *(f"{name}={outline(value)!a}" for name, value in fields)]


@cache
def of_package(*patterns: str) -> str:
    paths = sorted(path for pattern in patterns for path in _PACKAGE.glob(pattern))
    return digest([of_file(path) for path in paths])


def of_test(test: str) -> str:
    """The code behind a built-in test's results."""
    if test in MONTE_CARLO_TESTS:
        own = ["curves.py", "null/*.py", "calibration/unified.py"]
    else:
        own = [f"calibration/{test}.py"]
    return digest(of_package(*_EVERY_TEST), of_package(*own, "calibration/result.py"))


def of_custom_test(path: Path, function: str) -> str:
    return digest(of_package(*_EVERY_TEST), of_file(path), function)
