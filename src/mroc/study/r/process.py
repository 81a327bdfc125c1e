"""One R process, which answers requests and never outlives ours."""

import os
import select
import shutil
import struct
import subprocess
import sys
import time
import weakref
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from mroc.errors import InputError
from mroc.study import clock
from mroc.study.r import wire
from mroc.study.user_errors import StoppedError

_LAST_OUTPUT = 1500  # bytes that are shown when R has ended


class RProcess:
    def __init__(self, folder: Path) -> None:
        if sys.platform == "win32":
            raise InputError("functions in R need Linux or macOS. On Windows, use WSL.")
        if not (rscript := shutil.which("Rscript")):
            raise InputError(
                "Rscript is not on the PATH. Install R, as with `apt install r-base-core` or "
                "`conda install r-base`, or load your cluster's module for it."
            )
        (theirs_in, self._requests), (self._answers, theirs_out) = os.pipe(), os.pipe()
        self._output = TemporaryFile("ab+", buffering=0)  # noqa: SIM115 (it lasts as long as R)
        self._r = subprocess.Popen(
            [rscript, Path(__file__).with_name("serve.R"), str(theirs_in), str(theirs_out)],
            cwd=folder,
            env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"} | dict(os.environ),
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=(theirs_in, theirs_out),
            start_new_session=True,  # so that Ctrl-C is ours, and all that R starts can be ended
        )
        os.close(theirs_in)
        os.close(theirs_out)
        # If we are killed, this shell's input closes. A looping R would not notice by itself.
        guard = subprocess.Popen(
            ["sh", "-c", 'read nothing; kill -9 "-$0"', str(self._r.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        pipes = self._requests, self._answers
        self.close = weakref.finalize(self, _end, self._r, guard, pipes, self._output)

    def ask(self, doing: str, asked: dict[str, Any]) -> dict[str, Any]:
        """The reply of serve.R. `doing` names the work, in case R ends over it."""
        request, started = wire.encode(asked), time.perf_counter()
        try:
            self._output.truncate(0)  # scripts print a great deal
            unsent = memoryview(struct.pack(">d", len(request)) + request)
            while unsent:
                unsent = unsent[os.write(self._requests, unsent) :]
            [size] = struct.unpack(">d", self._receive(8))
            content = self._receive(int(size))
        except (EOFError, BrokenPipeError):
            raise self._stopped(doing) from None
        except BaseException:  # such as Ctrl-C, after which an answer would be for the wrong call
            self.close()
            raise
        clock.add_waiting(time.perf_counter() - started)
        return dict(wire.decode(content))

    def _receive(self, size: int) -> bytes:
        content = bytearray()
        while len(content) < size:
            if select.select([self._answers], [], [], 1)[0]:
                if not (part := os.read(self._answers, size - len(content))):
                    raise EOFError
                content += part
            elif self._r.poll() is not None:  # a child of R's may still hold the pipe open
                raise EOFError
        return bytes(content)

    def _stopped(self, doing: str) -> StoppedError:
        self._output.seek(max(self._output.seek(0, os.SEEK_END) - _LAST_OUTPUT, 0))
        output = self._output.read().decode(errors="replace").strip()
        self.close()
        last = f"Its last output:\n{output}" if output else "It printed nothing."
        return StoppedError(f"R quit or crashed {doing}. To fail one iteration, use stop(). {last}")


def _end(
    r: "subprocess.Popen[bytes]",
    guard: "subprocess.Popen[bytes]",
    pipes: tuple[int, int],
    output: IO[bytes],
) -> None:
    for pipe in pipes:
        os.close(pipe)
    with suppress(subprocess.TimeoutExpired):  # an idle R now ends, and clears its temporary files
        r.wait(0.2)
    guard.communicate(b"now\n")
    r.wait()
    output.close()
