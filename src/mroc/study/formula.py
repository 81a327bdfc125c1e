"""The formula language: arithmetic on named columns. It is parsed and walked, never executed."""

import ast
import re
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

from mroc.data.tables.text import folded
from mroc.errors import InputError, suggestion

MAX_LENGTH = 2_000
MAX_DEPTH = 100


def _where(test: Any, yes: Any, no: Any) -> Any:
    return np.where(np.isnan(test), np.nan, np.where(test, yes, no))


# Each function with its fewest and its most arguments.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "abs": (np.abs, 1, 1),
    "ceil": (np.ceil, 1, 1),
    "clip": (np.clip, 3, 3),
    "cos": (np.cos, 1, 1),
    "exp": (np.exp, 1, 1),
    "expit": (special.expit, 1, 1),
    "expm1": (np.expm1, 1, 1),
    "floor": (np.floor, 1, 1),
    "log": (np.log, 1, 1),
    "log10": (np.log10, 1, 1),
    "log1p": (np.log1p, 1, 1),
    "log2": (np.log2, 1, 1),
    "logit": (special.logit, 1, 1),
    "maximum": (np.maximum, 2, 2),
    "minimum": (np.minimum, 2, 2),
    "normal_cdf": (special.ndtr, 1, 1),
    "normal_quantile": (special.ndtri, 1, 1),
    "round": (lambda x, digits=0: np.round(x * 10.0**digits) / 10.0**digits, 1, 2),
    "sign": (np.sign, 1, 1),
    "sin": (np.sin, 1, 1),
    "sqrt": (np.sqrt, 1, 1),
    "tanh": (np.tanh, 1, 1),
    "where": (_where, 3, 3),
}
_ARITHMETIC: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_LOGIC: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
    ast.Not: np.logical_not,
}

# R's spellings, which take the precedence of the Python words that they become.
_RESPELLINGS = {"^": "**", "&": " and ", "|": " or ", "!": " not ", "−": "-"}
_TOKEN = re.compile(
    r"""(?P<kept>"[^"]*"|'[^']*'|!=)|`(?P<quoted>[^`]+)`|(?P<sign>[\^&|!−])|(?P<comment>#.*)|\s+"""
    r"|(?P<foreign>\w*[^\W\x00-\x7f]\w*)"  # which Python would respell, as it does the micro sign
)
_HIDDEN_TERM = re.compile(r"#.*(\s#\s|\s[-+]\s+[\w.]+\s*\*\s*\w)")


def parse(text: str) -> ast.expr:
    """The syntax tree of a formula, not yet checked for what it contains."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the formula has {len(text):,} characters; the limit is {MAX_LENGTH:,}.")
    quoted: dict[str, str] = {}

    def respell(token: re.Match[str]) -> str:
        if name := token["quoted"] or token["foreign"]:
            quoted[stand_in := f"_quoted_{len(quoted)}"] = name
            return f" {stand_in} "
        if token["comment"] and "\n" not in text.strip() and _HIDDEN_TERM.match(token[0]):
            raise InputError(
                f"the comment {token[0]!r} seems to hide terms, as when YAML's > joins lines. "
                "Write | in its place, or leave the comment out."
            )
        return token["kept"] or _RESPELLINGS.get(token["sign"], " ")

    respelt = _TOKEN.sub(respell, text).strip()
    too_deep = f"the formula nests more than {MAX_DEPTH} operations or brackets. Simplify it."
    try:
        with warnings.catch_warnings(action="ignore"):  # Python's remarks on odd literals
            tree = ast.parse(respelt, mode="eval").body
    except (RecursionError, MemoryError):
        raise InputError(too_deep) from None
    except (SyntaxError, ValueError) as error:
        if "too many nested" in str(error):
            raise InputError(too_deep) from None
        raise InputError(
            f"{text!r} is not a formula. Check its brackets, write * for each product, and put a "
            "name with spaces, or a Python word such as lambda, in `backticks`."
        ) from None

    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        for node in level:
            if isinstance(node, ast.Name):
                node.id = quoted.get(node.id, node.id)
            elif isinstance(node, ast.Constant) and isinstance(node.value, int):
                node.value = float(str(min(int(node.value), 10**400)))  # one spelling for 1 and 1.0
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise InputError(too_deep)
    return tree


class Formula:
    """A checked formula. Comparisons give 1 or 0, and NaN passes through everything.

    >>> Formula("-x^2 + (x > 1)")({"x": np.array([1.0, 2.0])})
    array([-1., -3.])
    """

    def __init__(self, source: str | ast.expr) -> None:
        self._tree = parse(source) if isinstance(source, str) else source
        self.names: set[str] = set()  # used as numbers
        self.text_names: set[str] = set()  # compared with "text"
        self.texts: set[tuple[str, str]] = set()  # each such name, with its text
        self.compared_names: set[str] = set()  # compared with a number
        self._check(self._tree)

    def __str__(self) -> str:
        """The same for every spelling of the formula."""
        return ast.unparse(self._tree)

    def __call__(self, numbers: Mapping[str, Any], texts: Mapping[str, Any] | None = None) -> Any:
        with np.errstate(all="ignore"):  # callers look for NaN, and know better what to say
            return _evaluate(self._tree, numbers, texts or {})

    def _check(self, node: ast.expr) -> None:
        parts: list[ast.expr] = []
        match node:
            case ast.Constant(float()):
                pass
            case ast.Name(name):
                self.names.add(name)
            case ast.Compare(ast.Name(name), [ast.Eq() | ast.NotEq()], [ast.Constant(str(text))]):
                self.text_names.add(name)
                self.texts.add((name, text))
            case ast.Compare(left, ops, rest) if all(type(op) in _LOGIC for op in ops):
                parts = [left, *rest]
                self.compared_names |= {part.id for part in parts if isinstance(part, ast.Name)}
            case ast.BinOp(left, op, right) if type(op) in _ARITHMETIC:
                parts = [left, right]
            case ast.UnaryOp(ast.USub() | ast.UAdd() | ast.Not(), operand):
                parts = [operand]
            case ast.BoolOp(_, parts):
                pass
            case ast.Call(ast.Name(name), parts, []):
                _check_call(name, len(parts))
            case _:
                raise InputError(
                    f"{_quoted(node)} is not allowed. A formula holds only numbers, names, "
                    "arithmetic, comparisons, and functions such as log(x)."
                )
        for part in parts:
            self._check(part)


def _quoted(node: ast.expr) -> str:
    try:
        return repr(ast.unparse(node)[:60])
    except ValueError:  # some f-strings cannot be written back
        return "part of the formula"


def _check_call(name: str, count: int) -> None:
    if name not in FUNCTIONS:
        raise InputError(f"there is no function {name!r}. {suggestion(name, FUNCTIONS)}")
    _, fewest, most = FUNCTIONS[name]
    if not fewest <= count <= most:
        wanted = fewest if fewest == most else f"{fewest} or {most}"
        raise InputError(f"{name} takes {wanted} argument(s), not {count}.")


def _evaluate(node: ast.expr, numbers: Mapping[str, Any], texts: Mapping[str, Any]) -> Any:
    def values(*nodes: ast.expr) -> list[Any]:
        return [_evaluate(part, numbers, texts) for part in nodes]

    match node:
        case ast.Constant(float(number)):
            return np.float64(number)
        case ast.Name(name):
            return numbers[name]
        case ast.Compare(ast.Name(name), [test], [ast.Constant(str(text))]):
            same = np.isin(
                texts[name], [x for x in np.unique(texts[name]) if folded(x) == folded(text)]
            )
            return np.where(texts[name] == "", np.nan, same == isinstance(test, ast.Eq))
        case ast.Compare(left, tests, rest):
            sides = values(left, *rest)
            return reduce(np.multiply, map(_truth, tests, sides, sides[1:]))
        case ast.BoolOp(connective, parts):
            return reduce(lambda left, right: _truth(connective, left, right), values(*parts))
        case ast.UnaryOp(ast.Not() as negation, operand):
            return _truth(negation, *values(operand))
        case ast.UnaryOp(sign, operand):
            return _ARITHMETIC[type(sign)](*values(operand))
        case ast.BinOp(left, op, right):
            return _ARITHMETIC[type(op)](*values(left, right))
        case ast.Call(ast.Name(name), arguments):
            return FUNCTIONS[name][0](*values(*arguments))
    raise AssertionError(node)


def _truth(test: ast.AST, *operands: Any) -> Any:
    unknown = reduce(np.logical_or, map(np.isnan, operands))
    return np.where(unknown, np.nan, _LOGIC[type(test)](*operands))
