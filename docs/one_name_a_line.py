"""For the site: a docstring's "a, b" becomes two entries, or b would show a's type and default."""

import re

import griffe

_SHARED = re.compile(r"^(\w+(?:, \w+)+)( : .*)?\n((?:    .*\n)+)", re.M)


def _apart(entry: re.Match[str]) -> str:
    names, kind, meaning = entry.groups(default="")
    return "".join(f"{name}{kind}\n{meaning}" for name in names.split(", "))


class OneNameALine(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        if obj.docstring:
            obj.docstring.value = _SHARED.sub(_apart, obj.docstring.value + "\n")
