"""Digests of a user's Python, which ignore comments, docstrings and layout."""

import ast
from collections.abc import Collection
from pathlib import Path

from mroc.study.streams import digest
from mroc.study.user_files import helpers_of, parse_file


def of_user_file(path: Path, without: Collection[ast.stmt] = ()) -> str:
    return _digest(ast.Module([x for x in parse_file(path).body if x not in without], []))


def of_helpers(path: Path) -> list[str]:
    return sorted(map(of_user_file, helpers_of(path)))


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
