"""Digests of what decides a result. Stored rows are reused for as long as theirs holds."""

import json
from pathlib import Path

from mroc.methods.method import Method
from mroc.store import source_digests
from mroc.study.streams import digest
from mroc.study.user_code import UserFunction

# Releases 1.0.0 and 1.1.0 spelt revision 1 of each method so, and their blocks are named by it.
_FIRST: dict[str, str] = json.loads(Path(__file__).with_name("revisions.json").read_bytes())
_SAMPLES = _FIRST["samples"]  # the revision of the code that makes samples


def of_built_in(method: Method, null_draws: int, revision: int | None = None) -> str:
    revision = revision or method.revision
    spelt = (revision == 1 and _FIRST.get(method.name)) or f"{method.name} {revision}"
    return digest(digest(_SAMPLES, spelt), null_draws if method.takes_draws else None)


def of_user_function(function: UserFunction, with_helpers: bool = True) -> str:
    own = digest(_SAMPLES, source_digests.of_user_file(function.path), function.name)
    helpers = source_digests.of_helpers(function.path) if with_helpers else []
    return digest(own, helpers) if helpers else own
