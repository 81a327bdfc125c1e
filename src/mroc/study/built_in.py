"""A built-in test with options, such as hosmer_lemeshow(groups=5), among a study's own tests."""

import ast
import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from mroc.data.construction import make_sample
from mroc.errors import InputError, check_known, collected_warnings, suggestion
from mroc.methods.method import Method
from mroc.methods.table import BY_RESULT, TESTS
from mroc.study.formula import Formula, parse
from mroc.study.user_code import UserFunction
from mroc.study.values import canonical


def is_call(text: str) -> bool:
    return bool(re.fullmatch(r"\w+ *\(.*\)", text.strip()))


@dataclass(frozen=True)
class BuiltIn(UserFunction):
    """Its `name` is the call, in one spelling."""

    test: str = ""
    options: Mapping[str, float] = field(default_factory=dict, hash=False)

    @classmethod
    def called(cls, text: str) -> Self:
        match parse(text):
            case ast.Call(ast.Name(test), [], keywords):
                check_known([test], [x for x in TESTS if len(BY_RESULT[x].outputs) == 1], text)
            case _:
                raise InputError(f"{text}: name each option, as in hosmer_lemeshow(groups=5).")
        _, *known = inspect.signature(BY_RESULT[test].function).parameters
        options = {}
        for name, formula in ((str(x.arg), Formula(x.value)) for x in keywords):
            if name not in known:
                hint = suggestion(name, known) if known else "It has none."
                raise InputError(f"{test} has no option {name!r}. {hint}")
            if formula.names or formula.text_names:
                raise InputError(f"{text}: the option {name} must be a number.")
            options[name] = float(formula({}))
        spelt = ", ".join(f"{name}={canonical(options[name])}" for name in sorted(options))
        found = cls(f"{test}({spelt})", test=test, options=options)
        with collected_warnings():  # the test itself knows which values it takes
            found.load()(make_sample(np.arange(20) % 2, np.linspace(0.1, 0.9, 20)), None)
        return found

    @property
    def is_lost(self) -> bool:
        return False

    @property
    def method(self) -> Method:
        return BY_RESULT[self.test]

    def load(self) -> Callable[..., Any]:
        return lambda sample, rng: self.method.function(sample, **self.options)
