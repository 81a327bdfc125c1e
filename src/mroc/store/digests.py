"""Digests of what decides a result. Stored rows are reused for as long as theirs holds."""

import ast
import hashlib
import json
from collections.abc import Collection, Mapping
from itertools import combinations, islice
from pathlib import Path

from mroc.errors import InputError, located
from mroc.methods.table import BY_RESULT
from mroc.store import mended, source_digests
from mroc.study.built_in import BuiltIn
from mroc.study.formula import Formula
from mroc.study.streams import digest
from mroc.study.study import GENERATOR, Study
from mroc.study.user_code import GIVEN, UserFunction
from mroc.study.user_files import unreached

# Releases 1.0.0 and 1.1.0 spelt revision 1 of each method so, and their blocks are named by it.
_FIRST: dict[str, str] = json.loads(Path(__file__).with_name("revisions.json").read_bytes())
_SAMPLES = _FIRST["samples"]  # the revision of the code that makes samples
USES = "the files"
_MOST_GUESSES = 256


def of_result(study: Study, result: str, code: Mapping[str, str], revision: int = 0) -> str:
    """With these digests of the user's `code`, and at today's revision or an earlier one."""
    if result in study.custom:
        own = code[result]
    else:
        method = BY_RESULT[result]
        revision = revision or method.revision
        spelt = (revision == 1 and _FIRST.get(method.name)) or f"{method.name} {revision}"
        draws = study.null_draws if method.simulates(study.horizon is not None) else None
        own = digest(digest(_SAMPLES, spelt), draws)
    for mark in filter(code.__contains__, mended.REASONS):
        own = digest(own, mark)
    if USES in code:
        own = digest(own, code[USES])
    if GENERATOR not in code:
        return own
    censoring = [str(Formula(text or "1")) for text in (study.horizon, study.censoring_groups)]
    return digest(own, code[GENERATOR], censoring)


def of_user_code(study: Study, only_reached: bool = False) -> dict[str, str]:
    """A digest of each of the user's functions, which must load, with its whole file or not."""
    for name, function in study.functions.items():
        with located("generator" if name == GENERATOR else f"custom_{study.kind(name)}s.{name}"):
            function.load()
    used = {USES: digest([_of_file(path) for path in study.uses])} if study.uses else {}
    return used | {
        name: of_user_function(function, _unreached(function) if only_reached else ())
        for name, function in study.functions.items()
    }


def of_user_function(
    function: UserFunction, without: Collection[ast.stmt] = (), with_helpers: bool = True
) -> str:
    if isinstance(function, BuiltIn):
        return digest(_SAMPLES, function.name, function.method.revision)
    if function.path is None:  # no file can have this digest, so no workflow takes up its rows
        return digest(GIVEN, function.name)
    own = digest(_SAMPLES, source_digests.of_user_file(function.path, without), function.name)
    helpers = source_digests.of_helpers(function.path) if with_helpers else []
    return digest(own, helpers) if helpers else own


def before_additions(function: UserFunction) -> set[str]:
    """Its digests before other functions joined its file. Release 1.1.0 stored only the whole's."""
    idle = _unreached(function)[::-1]
    added = (x for count in range(len(idle) + 1) for x in combinations(idle, count))
    return {of_user_function(function, without) for without in islice(added, _MOST_GUESSES)}


def _unreached(function: UserFunction) -> list[ast.stmt]:
    return unreached(function.path, function.name) if function.path else []


def _of_file(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"uses: there is no file {path}. Paths start from the config's folder.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
