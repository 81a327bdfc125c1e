"""Digests of Python code, with all that it imports from its own project.

They ignore comments, docstrings and layout, and in mroc's own code also the wording of messages.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

from mroc.errors import InputError
from mroc.simulation.streams import digest

PACKAGE = Path(__file__).parents[1]


def of_module(name: str) -> str:
    """One of mroc's modules, and all of mroc that it imports."""
    files = _imported(PACKAGE.parent / f"{name.replace('.', '/')}.py", PACKAGE.parent)
    return digest(sorted(_of_own_file(path) for path in files))


def of_user_file(path: Path) -> str:
    return _digest(_parse(path))


def of_helpers(path: Path) -> list[str]:
    """The files beside a user's file that it imports, and those that they import."""
    return sorted(of_user_file(helper) for helper in _imported(path, path.parent) - {path})


def of_package() -> str:
    files = sorted([*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.jinja")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _imported(start: Path, root: Path) -> set[Path]:
    found, waiting = set(), [start]
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imports(path, root, path.read_bytes())
    return found


@cache
def _imports(path: Path, root: Path, source: bytes) -> list[Path]:
    places: list[Path] = []
    for node in ast.walk(_parse(path)):
        if isinstance(node, ast.Import):
            places += [root.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else root
            module = base.joinpath(*(node.module or "").split("."))
            places += [module, *(module / alias.name for alias in node.names)]
    files = [Path(f"{place}.py") for place in places]
    if not path.is_relative_to(PACKAGE):  # mroc's own __init__ files only list names
        files += [place / "__init__.py" for place in places]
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


@cache
def _of_own_file(path: Path) -> str:
    tree = _parse(path)
    for node in ast.walk(tree):
        match node:
            case ast.Raise(ast.Call() as message) | (ast.Call(ast.Name("warn")) as message):
                message.args = []
            case ast.JoinedStr(parts):  # versions of Python differ in their empty parts
                node.values = [part for part in parts if getattr(part, "value", None) != ""]
    return _digest(tree)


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
