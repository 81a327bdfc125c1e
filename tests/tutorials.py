"""Follow a tutorial word for word. `make pictures` runs this, to renew their outputs and pictures.

Python blocks share one session, and shell blocks run in the same folder. A block after the words
"as `NAME`:" is saved as that file. A text block holds what the block before it printed.
"""

import contextlib
import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from matplotlib import pyplot

DOCS = Path(__file__).parents[1] / "docs"
PAGES = sorted(DOCS.glob("tutorial-*.md"))
_BLOCK = re.compile(r"(?:as `([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.S)


def follow(text):
    """The page, with what each step prints in the current folder."""
    session, printed = {"__name__": "__main__"}, ""
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def step(block):
        nonlocal printed
        file, language, code = block.groups()
        if file:
            Path(file).write_text(code)
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as output:
                exec(code, session)
            printed = output.getvalue()
        elif language == "sh":
            printed = subprocess.check_output(["sh", "-ec", code], text=True, env=os.environ | path)
        elif language == "text":
            return "```text\n" + re.sub(r" +$", "", printed, flags=re.M) + "```"
        return block[0]

    followed = _BLOCK.sub(step, text)
    pyplot.close("all")
    return followed


def pictures_in(text):
    return re.findall(r"\(pictures/([\w.]+)\)", text)


if __name__ == "__main__":
    for page in [DOCS / name for name in sys.argv[1:]] or PAGES:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            page.write_text(follow(page.read_text()))
            for name in pictures_in(page.read_text()):
                shutil.copy(name, DOCS / "pictures")
