"""Digests of what decides a result. Stored rows are reused for as long as theirs holds."""

import json
from collections.abc import Mapping
from pathlib import Path

from mroc.errors import InputError, located
from mroc.files import sha256
from mroc.methods.table import BY_RESULT
from mroc.store import mended
from mroc.study.built_in import BuiltIn
from mroc.study.formula import Formula
from mroc.study.streams import digest
from mroc.study.study import GENERATOR, Study
from mroc.study.user_code import GIVEN, UserFunction

# Releases 1.0.0 and 1.1.0 spelt revision 1 of each method so, and their blocks are named by it.
_FIRST: dict[str, str] = json.loads(Path(__file__).with_name("revisions.json").read_bytes())
SAMPLES = _FIRST["samples"]  # the revision of the code that makes samples
USES = "the files"


def of_result(study: Study, result: str, code: Mapping[str, str], revision: int = 0) -> str:
    """With these digests of the user's `code`, and at today's revision or an earlier one."""
    if result in study.custom:
        own = code[result]
    else:
        method = BY_RESULT[result]
        revision = revision or method.revision
        spelt = (revision == 1 and _FIRST.get(method.name)) or f"{method.name} {revision}"
        draws = study.null_draws if method.simulates(study.horizon is not None) else None
        own = digest(digest(SAMPLES, spelt), draws)
        if method.has_robust and study.intervals != "classical":
            own = digest(own, study.intervals)
    for mark in filter(code.__contains__, mended.REASONS):
        own = digest(own, mark)
    if USES in code:
        own = digest(own, code[USES])
    if GENERATOR not in code:
        return own
    censoring = [str(Formula(text or "1")) for text in (study.horizon, study.censoring_groups)]
    return digest(own, code[GENERATOR], censoring)


def of_user_code(study: Study) -> dict[str, str]:
    """A digest of each of the user's functions, which must load, and of the files under `uses`."""
    for name, function in study.functions.items():
        with located("generator" if name == GENERATOR else f"custom_{study.kind(name)}s.{name}"):
            function.load()
    return of_uses(study) | {name: of_function(x) for name, x in study.functions.items()}


def of_function(function: UserFunction) -> str:
    """It only names a block. Whether the block holds is told by its record."""
    if isinstance(function, BuiltIn):
        return digest(SAMPLES, function.name, function.method.revision)
    if function.file is None:  # no file has this digest, so no workflow takes up its rows
        return digest(GIVEN, function.name)
    return digest(SAMPLES, function.name, function.file.content)


def of_uses(study: Study) -> dict[str, str]:
    return {USES: digest(each_used(study))} if study.uses else {}


def each_used(study: Study) -> list[str]:
    if lacking := [path for path in study.uses if not path.is_file()]:
        raise InputError(
            f"uses: there is no file {lacking[0]}. Paths start from the config's folder."
        )
    return [sha256(path) for path in study.uses]
