"""What the Snakefile, its scripts and its jobs call."""

from mroc import start_up
from mroc.files import SNAKEFILE

__all__ = ["SNAKEFILE"]  # for a Snakefile of the user's own to include

start_up.sweep_seldom()
start_up.defer_numpy_tools()
