"""Digests of a user's Python, which ignore comments, docstrings and layout."""

import ast
from pathlib import Path

from mroc.errors import InputError
from mroc.study.streams import digest


def of_user_file(path: Path) -> str:
    return _digest(_parse(path))


def of_helpers(path: Path) -> list[str]:
    """The files beside a user's file that it imports, and those that they import."""
    return sorted(of_user_file(helper) for helper in _imported(path, path.parent) - {path})


def _imported(start: Path, root: Path) -> set[Path]:
    found, waiting = set(), [start]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path, root)
    return found


def _imports(path: Path, root: Path) -> list[Path]:
    places: list[Path] = []
    for node in ast.walk(_parse(path)):
        if isinstance(node, ast.Import):
            places += [root.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else root
            module = base.joinpath(*(node.module or "").split("."))
            places += [module, *(module / alias.name for alias in node.names)]
    files = [file for place in places for file in (Path(f"{place}.py"), place / "__init__.py")]
    return [file for file in files if file.is_file()]


def _parse(path: Path) -> ast.Module:
    try:
        tree = ast.parse(path.read_bytes(), path.name)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}") from None
    for node in ast.walk(tree):
        can_have_one = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if can_have_one and ast.get_docstring(node):  # type: ignore[arg-type]
            node.body = node.body[1:] or [ast.Pass()]  # type: ignore[attr-defined]
    return tree


def _digest(tree: ast.Module) -> str:
    return digest([_describe(node) for node in ast.walk(tree)])


def _describe(node: ast.AST) -> list[str]:
    """A node without its children. Newer Pythons add empty fields, so empty ones are left out."""

    def outline(value: object) -> object:
        if isinstance(value, list):
            return [outline(item) for item in value]
        return "node" if isinstance(value, ast.AST) else value

    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    return [type(node).__name__, *(f"{name}={outline(value)!a}" for name, value in fields)]
