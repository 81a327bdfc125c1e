"""What the Snakefile, its scripts and its jobs call."""

from mroc import start_up
from mroc.files import BUNDLE

start_up.sweep_seldom()
start_up.defer_numpy_tools()

SNAKEFILE = str(BUNDLE / "Snakefile")  # for a Snakefile of the user's own to include
