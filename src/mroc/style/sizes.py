"""How wide a figure is, and how its text is broken to fit. This needs no Matplotlib."""

import re

PAGE_WIDTH = 7.2  # inches
MATHEMATICS = re.compile(r"\$[^$]+\$")


def wrap(text: str, letters: int) -> str:
    """Break between words, and in a name_like_this after an underscore, but not inside $ and $."""
    lines = [""]
    for word in re.findall(rf"(?:{MATHEMATICS.pattern}|[^ _])*[ _]?", text):
        if lines[-1] and len((lines[-1] + word).rstrip()) > letters:
            lines.append("")
        lines[-1] += word
    return "\n".join(line.rstrip() for line in lines)
