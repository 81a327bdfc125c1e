"""`mroc run`: the workflow, from an installed package."""

import hashlib
import json
import os
import sys
from argparse import ArgumentParser
from pathlib import Path

import click
from platformdirs import site_config_path, user_config_path

from mroc.errors import InputError, collected_warnings, located
from mroc.files import BUNDLE, SNAKEFILE, write_text


@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("config")
@click.argument("options", nargs=-1, type=click.UNPROCESSED)
def run(config: str, options: tuple[str, ...]) -> None:
    """Run the studies in CONFIG, into ./results/NAME/.

    CONFIG is a YAML file, or paper, quick, extended, benchmark or audit. OPTIONS go to Snakemake,
    such as --cores 8, --dry-run or --profile slurm. So do targets: a figure's name, figures, tables
    or simulations.
    """
    from mroc.config.yaml_file import CONFIG_FILE, find_config, read_yaml

    if config.startswith("-"):
        raise click.UsageError("Name the config first, as in: mroc run quick --cores 2")
    path = find_config(config)
    with located(config), collected_warnings():  # the workflow will give them
        read_yaml(path)

    # Snakemake reads only UTF-8, so it gets a file that names the user's.
    text = json.dumps({CONFIG_FILE: str(path.resolve())}, ensure_ascii=False)
    stand_in = Path(".snakemake", "mroc", f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.json")
    write_text(stand_in, text)

    if sys.platform == "win32":
        raise InputError(
            "the workflow needs Linux, macOS or WSL. The library and `mroc validate` do not."
        )
    profiles, given = _profiles(options)
    defaults = [] if profiles[1:] else ["--cores", "all"]
    defaults += [part for profile in profiles for part in ("--profile", profile)]
    ours = ["--configfile", str(stand_in.resolve()), *defaults]
    ours += ["--snakefile", SNAKEFILE]
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *ours, *given])


def _profiles(options: tuple[str, ...]) -> tuple[list[str], list[str]]:
    """Our profiles and then the user's, which prevail; and the other options.

    Snakemake would use only one profile named `slurm`, and only one named `default`.
    """
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--profile", action="append")
    known, others = parser.parse_known_args(options)
    named = known.profile or [os.environ.get("SNAKEMAKE_PROFILE", "none")]
    profiles = [str(BUNDLE / "profiles" / "default")]
    for name in (name for name in named if name != "none"):
        if name not in ("slurm", "workflow/profiles/slurm"):
            profiles.append(name)
            continue
        places = Path(), user_config_path("snakemake"), site_config_path("snakemake")
        theirs = [str(place / name) for place in places if (place / name).is_dir()]
        profiles += [str(BUNDLE / "workflow" / "profiles" / "slurm"), *theirs[:1]]
    return profiles, others
