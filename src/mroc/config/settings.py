"""Read a YAML file of settings, and check it against a model, with errors in plain words."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

import yaml
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from mroc.config.formula import Formula
from mroc.errors import suggestion
from mroc.readers.text import OR_WINDOWS_1252, detect_encoding

MAX_BYTES = 1_000_000

T = TypeVar("T")
Model = TypeVar("Model", bound=BaseModel)


class Settings(BaseModel):
    """A mapping with known keys. A key with nothing after it takes its default."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, str_strip_whitespace=True
    )
    shorthand: ClassVar[str | None] = None  # the key that a bare value stands for

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if cls.shorthand and isinstance(given, str):
            return {cls.shorthand: given}
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                raise _UnknownKeyError(key, suggestion(str(key), cls.model_fields))
        return {key: value for key, value in given.items() if value is not None}


class _UnknownKeyError(ValueError):
    def __init__(self, key: str, hint: str) -> None:
        super().__init__(f"there is no such key. {hint}")
        self.key = key


def number(value: Any) -> float:
    """The number meant by 1/3, -1/8, 1e5 or 100_000."""
    text = "".join(str(value).split()).replace("−", "-") if _is_scalar(value) else "[…]"
    top, slash, bottom = text.partition("/")
    try:
        result = float(top) / float(bottom if slash else 1)
    except (ValueError, ZeroDivisionError):
        result = math.nan
    if not math.isfinite(result):
        raise ValueError(f"{text!r} is not a number. Write one such as 0.5, 1/3 or 1e5.")
    return result + 0.0  # one spelling for zero


def whole_number(value: Any) -> int:
    if not number(value).is_integer():
        raise ValueError(f"{value} is not a whole number.")
    return int(value) if str(value).isdecimal() else int(number(value))  # long seeds stay exact


def canonical(value: float) -> str:
    """One short spelling for each number: 100, 0.25, 1/3."""
    decimal, fraction = repr(value).removesuffix(".0"), Fraction(value).limit_denominator(1000)
    return str(fraction) if len(decimal) > 12 and float(fraction) == value else decimal


def as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def distinct(values: list[T]) -> list[T]:
    if len(set(values)) < len(values):
        repeated = next(value for value in values if values.count(value) > 1)
        raise ValueError(f"{repeated} is repeated. Give each value once.")
    return values


def _formula(text: str) -> str:
    Formula(text)
    return text


Whole = Annotated[int, BeforeValidator(whole_number)]
FormulaText = Annotated[str, AfterValidator(_formula)]
Several = Annotated[
    list[T], BeforeValidator(as_list), Field(min_length=1), AfterValidator(distinct)
]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Say where an error arose."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ValueError(f"cannot be read ({error.strerror}). Check the path.") from None
    if len(content) > MAX_BYTES:
        raise ValueError(f"is over the limit of {MAX_BYTES:,} bytes. Is it a config file?")
    text = content.decode(detect_encoding(content), OR_WINDOWS_1252)
    try:
        settings = yaml.load(text.replace("\xa0", " ").rstrip("\x1a"), _Loader)
    except (yaml.YAMLError, RecursionError) as error:
        raise ValueError(f"is not valid YAML. Indent with spaces, not tabs.\n{error}") from None
    if not isinstance(settings, dict):
        raise ValueError("holds no settings. `mroc init` writes a config to start from.")
    return settings


def check(model: type[Model], settings: dict[str, Any]) -> Model:
    try:
        return model.model_validate(settings)
    except ValidationError as failure:
        error = failure.errors(include_input=False)[0]
    cause = error.get("ctx", {}).get("error")
    keys = [*error["loc"], *([cause.key] if isinstance(cause, _UnknownKeyError) else [])]
    path = ".".join(key for key in keys if isinstance(key, str) and not key.startswith("["))
    message = cause or _MESSAGES.get(error["type"], f"{error['msg'].replace('Input', 'it')}.")
    raise ValueError(f"{path}: {message}" if path else str(message))


_MESSAGES = {
    "missing": "this key is required. Add it.",
    "dict_type": "expected `name: value` lines here.",
    "model_type": "expected `key: value` lines here.",
    "string_type": "expected one value here.",
    "too_short": "this is empty. Give at least one entry.",
}


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, list | dict)


class _Loader(yaml.SafeLoader):
    """Refuses repeated keys, and leaves values as text: `no` is no boolean, `010` no octal."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value)) in seen:
                line = key.start_mark.line + 1
                raise ValueError(f"the key {name!r} is repeated on line {line}. Keep one.")
            seen.add(name)
        return super().construct_mapping(node, deep)


_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
