"""Check settings against a model, with errors in plain words."""

from collections import Counter
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from mroc.errors import InputError, suggestion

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
                known = [name for name, field in cls.model_fields.items() if not field.exclude]
                raise _UnknownKeyError(key, suggestion(str(key), known))
        return {key: value for key, value in given.items() if value is not None}


class _UnknownKeyError(InputError):
    def __init__(self, key: str, hint: str) -> None:
        super().__init__(f"there is no such key. {hint}")
        self.key = key


def as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def distinct(values: list[T]) -> list[T]:
    if len(set(values)) < len(values):
        [(repeated, _)] = Counter(values).most_common(1)
        raise InputError(f"{repeated} is repeated. Give each value once.")
    return values


Several = Annotated[
    list[T], BeforeValidator(as_list), Field(min_length=1), AfterValidator(distinct)
]


def check(model: type[Model], settings: dict[str, Any]) -> Model:
    try:
        return model.model_validate(settings)
    except ValidationError as failure:
        error = failure.errors(include_input=False)[0]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, ValueError) and not isinstance(cause, InputError):
        raise cause  # a bug of ours, which pydantic took for a refusal
    keys = [*error["loc"], *([cause.key] if isinstance(cause, _UnknownKeyError) else [])]
    path = ".".join(key for key in keys if isinstance(key, str) and not key.startswith("["))
    message = cause or _MESSAGES.get(error["type"], f"{error['msg'].replace('Input', 'it')}.")
    raise InputError(f"{path}: {message}" if path else str(message))


_MESSAGES = {
    "missing": "this key is required. Add it.",
    "dict_type": "expected `name: value` lines here.",
    "model_type": "expected `key: value` lines here.",
    "string_type": "expected one value here.",
    "list_type": "expected a list here, with each entry after a dash.",
    "too_short": "this is empty. Give at least one entry.",
}
