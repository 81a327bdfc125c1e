"""How a rule calls the package: `python -m mroc.cli.step MODULE:FUNCTION FOLDER [NAME]`."""

import gc
import sys
from pathlib import Path
from pkgutil import resolve_name

from mroc.errors import InputError
from mroc.runs.run import Run

if __name__ == "__main__":
    function, folder, *names = sys.argv[1:]
    try:
        resolve_name(function)(Run(Path(folder)), *names)
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")
    gc.freeze()  # skip the last sweep of the libraries' objects
