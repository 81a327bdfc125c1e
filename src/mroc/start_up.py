"""For a process that is ours alone, as a job or a command is. Most of its time goes to imports."""

import atexit
import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec


def sweep_seldom() -> None:
    """Looking for garbage among the libraries' objects would take a tenth of the time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def defer_numpy_tools() -> None:
    """SciPy asks for every part of NumPy. These two are large, and now load only if used."""
    import numpy

    for name in "numpy.f2py", "numpy.testing":
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name.partition(".")[2], module)
