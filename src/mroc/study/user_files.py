"""A user's Python files: what each imports from beside it, and what in it a function reaches."""

import ast
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mroc.errors import InputError

_LOOKS_NAMES_UP = {"globals", "locals", "vars", "dir", "eval", "exec", "__name__", "__dict__"}
_LOOKS_NAMES_UP |= {"__globals__", "f_globals", "f_locals", "modules", "inspect", "getmodule"}
_LOOKS_NAMES_UP |= {"__import__", "import_module", "importlib", "runpy"}


def helpers_of(path: Path, root: Path | None = None) -> set[Path]:
    """The files beside a user's file that it imports, and those that they import."""
    found, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imports(file, root or path.parent)
    return found - {path}


def helper_modules(path: Path) -> dict[str, set[Path]]:
    """Its helpers, by the name under which each, or its package, is imported."""
    modules: dict[str, set[Path]] = {}
    for file in helpers_of(path):
        if file.is_relative_to(path.parent):
            name = file.relative_to(path.parent).parts[0].removesuffix(".py")
            modules.setdefault(name, set()).add(file)
    return modules


def check_helper_names(paths: Iterable[Path]) -> None:
    """Python keeps one module of each name, so a second would silently get the first's code."""
    seen: dict[str, Path] = {}
    for path in dict.fromkeys(paths):
        for name in helper_modules(path) if path.is_file() else ():
            if seen.setdefault(name, path).parent != path.parent:
                raise InputError(
                    f"{seen[name]} and {path} each import their own {name!r}. Rename one of the "
                    "two, and its import."
                )


def unreached(path: Path, function: str) -> list[ast.stmt]:
    """The top-level functions that neither this one nor any other statement can get at.

    There are none unless that is plain: no name is looked up at run time, here or in a helper, and
    no helper imports this file.
    """
    tree, helpers = parse_file(path), helpers_of(path)
    if any(path in _imports(file, path.parent) for file in {path, *helpers}):
        return []
    if any(
        _LOOKS_NAMES_UP & _words(x)
        for file in helpers
        for x in parse_file(file).body
        if not _is_main(x)
    ):
        return []
    idle = [x for x in tree.body if isinstance(x, ast.FunctionDef) and not _runs_on_import(x)]
    words = {function}.union(*(_words(x) for x in tree.body if x not in idle and not _is_main(x)))
    while reached := [x for x in idle if x.name in words]:
        idle = [x for x in idle if x not in reached]
        words = words.union(*map(_words, reached))
    return [] if words & _LOOKS_NAMES_UP else list(idle)


def _runs_on_import(function: ast.FunctionDef) -> bool:
    calls = (node for node in ast.walk(function.args) if isinstance(node, ast.Call))
    return bool(function.decorator_list or any(calls))


def _is_main(node: ast.stmt) -> bool:
    is_if = isinstance(node, ast.If) and not node.orelse
    return is_if and ast.unparse(node).startswith("if __name__ == '__main__':")


def _words(tree: ast.AST) -> set[str]:
    fields = (
        getattr(x, key, None) for x in ast.walk(tree) for key in ("id", "attr", "value", "module")
    )
    return {word for word in fields if isinstance(word, str)}


def _imports(path: Path, root: Path) -> list[Path]:
    places: list[Path] = []
    for node in _import_statements(parse_file(path)):
        if isinstance(node, ast.Import):
            places += [root.joinpath(*alias.name.split(".")) for alias in node.names]
        else:
            base = path.parents[node.level - 1] if node.level else root
            module = base.joinpath(*(node.module or "").split("."))
            places += [module, *(module / alias.name for alias in node.names)]
    files = [file for place in places for file in (Path(f"{place}.py"), place / "__init__.py")]
    return [file for file in files if file.is_file()]


@cache
def _import_statements(tree: ast.Module) -> list[ast.Import | ast.ImportFrom]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]


def parse_file(path: Path) -> ast.Module:
    """Without its docstrings."""
    return _parsed(path, path.read_bytes())


@cache
def _parsed(path: Path, source: bytes) -> ast.Module:
    try:
        tree = ast.parse(source, path.name)
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}") from None
    for node in ast.walk(tree):
        can_have_one = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if can_have_one and ast.get_docstring(node):  # type: ignore[arg-type]
            node.body = node.body[1:] or [ast.Pass()]  # type: ignore[attr-defined]
    return tree
