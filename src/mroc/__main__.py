import sys

if not sys.flags.safe_path:  # `python -m` puts the working folder first, with any random.py in it
    del sys.path[0]

from mroc.cli import main

main(prog_name="mroc")
