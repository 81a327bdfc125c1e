"""Releases up to 1.3.0 kept no record, and guessed from a file's text what it would use.

Their guesses live on here, only to tell whether their blocks came from today's code.
"""

import ast
from collections.abc import Collection
from functools import cache
from itertools import combinations, islice
from pathlib import Path

from mroc.errors import InputError
from mroc.store.digests import SAMPLES
from mroc.study.outlines import LOOKS_NAMES_UP, digest_of, is_main, parsed, runs_on_import
from mroc.study.streams import digest

_MOST_GUESSES = 256


def digests_of(path: Path, function: str) -> set[str]:
    """With the whole file, and without any of the functions that this one does not reach."""
    return _digests(path, function, tuple(map(parse_file, [path, *sorted(helpers_of(path))])))


@cache
def _digests(path: Path, function: str, trees: tuple[ast.Module, ...]) -> set[str]:
    idle, helpers = _unreached(path, function)[::-1], sorted(digest_of(x.body) for x in trees[1:])
    added = (x for count in range(len(idle) + 1) for x in combinations(idle, count))
    own = (own_digest(path, function, x) for x in [idle, *islice(added, _MOST_GUESSES)])
    return {digest(x, helpers) if helpers else x for x in own}


def own_digest(path: Path, function: str, without: Collection[ast.stmt] = ()) -> str:
    """Release 1.0.0 looked at no helpers."""
    kept = [x for x in parse_file(path).body if x not in without]
    return digest(SAMPLES, digest_of(kept), function)


def helpers_of(path: Path) -> set[Path]:
    """The files beside a user's file that it imports, and those that they import."""
    found, waiting = set(), [path]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imports(file, path.parent)
    return found - {path}


def _unreached(path: Path, function: str) -> list[ast.stmt]:
    """The top-level functions that neither this one nor any other statement can get at.

    There are none unless that is plain: no name is looked up at run time, here or in a helper, and
    no helper imports this file.
    """
    tree, helpers = parse_file(path), helpers_of(path)
    if any(path in _imports(file, path.parent) for file in {path, *helpers}):
        return []
    if any(
        LOOKS_NAMES_UP & _words(x)
        for file in helpers
        for x in parse_file(file).body
        if not is_main(x)
    ):
        return []
    idle = [x for x in tree.body if isinstance(x, ast.FunctionDef) and not runs_on_import(x)]
    words = {function}.union(*(_words(x) for x in tree.body if x not in idle and not is_main(x)))
    while reached := [x for x in idle if x.name in words]:
        idle = [x for x in idle if x not in reached]
        words = words.union(*map(_words, reached))
    return [] if words & LOOKS_NAMES_UP else list(idle)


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
    try:
        return parsed(path.read_bytes())
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path} is not valid Python: {error}") from None
