"""Ways for tests to call the command line and the workflow."""

import subprocess
import sys
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from mroc.cli import main

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "config" / "examples"
SNAKEMAKE = [sys.executable, "-P", "-m", "snakemake", "--snakefile", str(ROOT / "Snakefile")]
_NEWER = " ".join(np.show_config("dicts")["SIMD Extensions"].get("found", []))
ON_AN_OLDER_CPU = ["env", "OPENBLAS_CORETYPE=Nehalem", f"NPY_DISABLE_CPU_FEATURES={_NEWER}"]


def mroc(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def run(command, folder, succeeds=True):
    """Run a command, and return all that it printed."""
    result = subprocess.run(
        command,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert (result.returncode == 0) == succeeds, result.stdout
    return result.stdout


def output_of(command, folder=ROOT):
    """Its standard output alone. What goes to standard error depends on caches and on timing."""
    return subprocess.check_output(command, cwd=folder, text=True, timeout=900)
