"""A Python file's outline: digests of its parts, which ignore comments, docstrings and layout."""

import ast
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from mroc.study.streams import digest

Outline = dict[str, str]  # a digest of each plain function, and under "" one of all the rest

# With one of these words, code can reach a function without naming it.
LOOKS_NAMES_UP = {"globals", "locals", "vars", "dir", "eval", "exec", "__name__", "__dict__"}
LOOKS_NAMES_UP |= {"__globals__", "f_globals", "f_locals", "modules", "inspect", "getmodule"}
LOOKS_NAMES_UP |= {"__import__", "import_module", "importlib", "runpy"}
LOOKS_INTO_MODULES = {"getattr", "hasattr", "attrgetter", "methodcaller", "__getattribute__"}


@cache
def parsed(source: bytes) -> ast.Module:
    """Without its docstrings."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        can_have_one = isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if can_have_one and ast.get_docstring(node):  # type: ignore[arg-type]
            node.body = node.body[1:] or [ast.Pass()]  # type: ignore[attr-defined]
    return tree


@cache
def outline(tree: ast.Module) -> Outline:
    rest, functions = _parts(tree)
    return {"": digest_of(rest)[:16]} | {x.name: digest_of([x])[:16] for x in functions}


def digest_of(statements: list[ast.stmt]) -> str:
    return digest([_describe(node) for node in ast.walk(ast.Module(statements, []))])


def words_in(tree: ast.Module) -> dict[str, set[str]]:
    """Those of each part of the outline."""
    rest, functions = _parts(tree)
    return {"": set().union(*map(_words, rest))} | {x.name: _words(x) for x in functions}


def imported_names(trees: Iterable[ast.Module]) -> set[str]:
    """The first part of each absolute import."""
    return {name for tree in trees for name in _imports(tree)}


def runs_on_import(function: ast.FunctionDef) -> bool:
    calls = (node for node in ast.walk(function.args) if isinstance(node, ast.Call))
    return bool(function.decorator_list or any(calls))


def is_main(node: ast.stmt) -> bool:
    is_if = isinstance(node, ast.If) and not node.orelse
    return is_if and ast.unparse(node).startswith("if __name__ == '__main__':")


@cache
def _parts(tree: ast.Module) -> tuple[list[ast.stmt], list[ast.FunctionDef]]:
    """What runs on import, and the functions that do nothing until something names them."""
    defined = [x for x in tree.body if isinstance(x, ast.FunctionDef)]
    counts = Counter(x.name for x in defined)
    plain = [x for x in defined if counts[x.name] == 1 and not x.name.startswith("__")]
    plain = [x for x in plain if not runs_on_import(x)]
    return [x for x in tree.body if x not in plain and not is_main(x)], plain


@cache
def _words(statement: ast.stmt) -> set[str]:
    """Those inside strings too, as in the model formula "y ~ bend(x)"."""
    names, in_text = set(), set()
    for node in ast.walk(statement):
        names |= {getattr(node, key, None) for key in ("id", "attr", "name", "module")}
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            in_text |= set(re.findall(r"\w+", node.value)) - LOOKS_NAMES_UP
    return {name for name in names if isinstance(name, str)} | in_text


@cache
def _imports(tree: ast.Module) -> set[str]:
    names = [x.name for node in ast.walk(tree) if isinstance(node, ast.Import) for x in node.names]
    names += [
        x.module or "" for x in ast.walk(tree) if isinstance(x, ast.ImportFrom) and not x.level
    ]
    return {name.partition(".")[0] for name in names}


def _describe(node: ast.AST) -> list[str]:
    """A node without its children. Newer Pythons add empty fields, so empty ones are left out."""

    def sketch(value: object) -> object:
        if isinstance(value, list):
            return [sketch(item) for item in value]
        return "node" if isinstance(value, ast.AST) else value

    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    return [type(node).__name__, *(f"{name}={sketch(value)!a}" for name, value in fields)]
