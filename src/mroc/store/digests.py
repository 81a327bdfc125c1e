"""Digests of what decides a result. Stored rows are reused for as long as theirs holds."""

import json
from collections.abc import Mapping
from pathlib import Path

from mroc.errors import located
from mroc.methods.table import BY_RESULT
from mroc.store import source_digests
from mroc.study.formula import Formula
from mroc.study.streams import digest
from mroc.study.study import GENERATOR, Study
from mroc.study.user_code import GIVEN, UserFunction

# Releases 1.0.0 and 1.1.0 spelt revision 1 of each method so, and their blocks are named by it.
_FIRST: dict[str, str] = json.loads(Path(__file__).with_name("revisions.json").read_bytes())
_SAMPLES = _FIRST["samples"]  # the revision of the code that makes samples


def of_result(study: Study, result: str, code: Mapping[str, str], revision: int = 0) -> str:
    """With these digests of the user's `code`, and at today's revision or an earlier one."""
    if result in study.custom:
        own = code[result]
    else:
        method = BY_RESULT[result]
        revision = revision or method.revision
        spelt = (revision == 1 and _FIRST.get(method.name)) or f"{method.name} {revision}"
        own = digest(digest(_SAMPLES, spelt), study.null_draws if method.takes_draws else None)
    if GENERATOR not in code:
        return own
    censoring = [str(Formula(text or "1")) for text in (study.horizon, study.censoring_groups)]
    return digest(own, code[GENERATOR], censoring)


def of_user_code(study: Study) -> dict[str, str]:
    """A digest of each of the user's functions, which must load."""
    for name, function in study.functions.items():
        with located("generator" if name == GENERATOR else f"custom_{study.kind(name)}s.{name}"):
            function.load()
    return {name: of_user_function(function) for name, function in study.functions.items()}


def of_user_function(function: UserFunction, with_helpers: bool = True) -> str:
    if function.path is None:  # no file can have this digest, so no workflow takes up its rows
        return digest(GIVEN, function.name)
    own = digest(_SAMPLES, source_digests.of_user_file(function.path), function.name)
    helpers = source_digests.of_helpers(function.path) if with_helpers else []
    return digest(own, helpers) if helpers else own
