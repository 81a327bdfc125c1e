"""What the Snakefile calls."""

from mroc.files import BUNDLE

SNAKEFILE = str(BUNDLE / "Snakefile")  # for a Snakefile of the user's own to include
