"""The two ways in which a call of a user's function can fail."""

from functools import cached_property
from pathlib import Path
from traceback import extract_tb, format_exception
from types import TracebackType

from mroc.errors import InputError


class UserCodeError(Exception):
    """A user's function raised, or returned something unusable, in one iteration."""

    @cached_property
    def traceback(self) -> str:
        """From the user's own code down."""
        if (cause := self.__cause__) is None:
            return str(self)
        return "".join(format_exception(type(cause), cause, self._frames))

    @property
    def place(self) -> str:
        frames = extract_tb(self._frames, limit=1)
        return "".join(f" (line {x.lineno} of {Path(x.filename).name})" for x in frames)

    @property
    def _frames(self) -> TracebackType | None:
        frames = self.__cause__.__traceback__ if self.__cause__ else None
        while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("mroc.study."):
            frames = frames.tb_next
        return frames


class StoppedError(InputError):
    """The process that runs a user's function has ended. That is no failure of one iteration."""
