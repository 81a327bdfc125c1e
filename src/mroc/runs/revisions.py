"""Which revision of its results a method gives. Stored results are reused while that holds.

revisions.json ties each released method's code to its revision, so that a release can change the
code and keep the results. Code that is not listed there has been edited, and is its own revision.
"""

import json
from functools import cache
from pathlib import Path
from typing import cast

from mroc.method import Method
from mroc.methods import METHODS
from mroc.runs import fingerprints
from mroc.simulation.custom_methods import custom_method
from mroc.simulation.simulate import simulate
from mroc.simulation.streams import digest
from mroc.simulation.user_code import UserFunction

LEDGER = Path(__file__).with_name("revisions.json")
SAMPLES = "samples"  # the entry for the code that makes samples and applies methods to them


@cache
def ledger() -> dict[str, dict[str, str]]:
    return cast(dict[str, dict[str, str]], json.loads(LEDGER.read_text(encoding="utf-8")))


@cache
def code_of(name: str) -> str:
    if name == SAMPLES:
        modules = simulate.__module__, custom_method.__module__
        return digest([fingerprints.of_module(module) for module in modules])
    [function] = [method.function for method in METHODS if method.name == name]
    module = getattr(function, "__module__", "")
    if not module.startswith("mroc."):  # such as a partial, which is defined by the table itself
        module = "mroc.methods"
    return digest(fingerprints.of_module(module), getattr(function, "__name__", name))


def is_released(name: str) -> bool:
    return ledger().get(name, {}).get("code") == code_of(name)


def revision_of(name: str) -> str:
    return ledger()[name]["revision"] if is_released(name) else code_of(name)


def why_changed(name: str) -> str:
    """Why stored results of a built-in method have another revision than today's."""
    if not (is_released(name) and is_released(SAMPLES)):
        return "mroc's code for it was edited"
    changes = [ledger()[entry].get("change") for entry in (name, SAMPLES)]
    return "; ".join(filter(None, changes)) or "the stored results came from edited code"


def of_built_in(method: Method, null_draws: int) -> str:
    revision = digest(revision_of(SAMPLES), revision_of(method.name))
    return digest(revision, null_draws if method.takes_draws else None)


def of_user_function(function: UserFunction, with_helpers: bool = True) -> str:
    own = digest(revision_of(SAMPLES), fingerprints.of_user_file(function.path), function.name)
    helpers = fingerprints.of_helpers(function.path) if with_helpers else []
    return digest(own, helpers) if helpers else own
