"""`mroc run`: the workflow, from an installed package."""

import hashlib
import json
import os
import sys
from itertools import pairwise
from pathlib import Path

import click

from mroc.errors import InputError, collected_warnings, located
from mroc.files import BUNDLE, write_text


@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("config")
@click.argument("options", nargs=-1, type=click.UNPROCESSED)
def run(config: str, options: tuple[str, ...]) -> None:
    """Run the studies in CONFIG, into ./results/NAME/.

    CONFIG is a YAML file, or paper, quick or extended. OPTIONS go to Snakemake, such as
    --cores 8, --dry-run or --profile slurm.
    """
    from mroc.config.loading import CONFIG_FILE, find_config
    from mroc.config.yaml_file import read_yaml

    if config.startswith("-"):
        raise click.UsageError("Name the config first, as in: mroc run quick --cores 2")
    path = find_config(config)
    with located(config), collected_warnings():  # the workflow will give them
        read_yaml(path)

    # Snakemake reads only UTF-8, so it gets a file that names the user's.
    text = json.dumps({CONFIG_FILE: str(path.resolve())}, ensure_ascii=False)
    stand_in = Path(".snakemake", "mroc", f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json")
    write_text(stand_in, text)

    given = _with_bundled_profile(options)
    if sys.platform == "win32":
        raise InputError(
            "the workflow needs Linux, macOS or WSL. The library and `mroc validate` do not."
        )
    defaults = [] if "--profile" in given else ["--cores", "all"]
    ours = ["--configfile", str(stand_in.resolve()), *defaults]
    ours += ["--snakefile", str(BUNDLE / "Snakefile")]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *ours, *given])


def _with_bundled_profile(options: tuple[str, ...]) -> list[str]:
    """`--profile slurm` means the package's own, unless the user has a folder of that name."""
    given = []
    for option in options:
        given += option.split("=", 1) if option.startswith("--profile=") else [option]
    for index, (option, value) in enumerate(pairwise(given), start=1):
        is_ours = value in ("slurm", "workflow/profiles/slurm") and not Path(value).exists()
        if option == "--profile" and is_ours:
            given[index] = str(BUNDLE / "workflow" / "profiles" / "slurm")
    return given
