"""The few flags of Snakemake's command line that planning must heed. They are read as typed."""

import os
import re
import sys
from argparse import ArgumentParser
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml


class Flags(NamedTuple):
    config_files: list[Path]
    config: dict[str, Any]  # what --config sets
    is_job: bool  # Snakemake was started by another, to run one of its jobs
    is_dry_run: bool
    forces_simulations: bool
    deletes_outputs: bool
    has_remote_storage: bool


def flags() -> Flags:
    return _read(tuple(sys.argv[1:]))


@cache
def _read(words: tuple[str, ...]) -> Flags:
    parser = ArgumentParser(add_help=False, exit_on_error=False)
    parser.add_argument("--configfiles", "--configfile", nargs="+", default=[])
    parser.add_argument("--config", "-C", nargs="*", default=[])
    parser.add_argument("--forcerun", "-R", nargs="*", default=[])
    parser.add_argument("--directory", "-d")
    parser.add_argument("--default-storage-provider")
    parser.add_argument("--mode")
    for names in ("--dry-run", "--dryrun", "-n"), ("--force", "-f"), ("--forceall", "-F"):
        parser.add_argument(*names, action="store_true")
    parser.add_argument("--delete-all-output", action="store_true")
    # Short flags can be run together, as in -npc2, so the parser must know the others too.
    parser.add_argument(*(f"-{letter}" for letter in "aklptDS"), action="store_true")
    parser.add_argument(*(f"-{letter}" for letter in "cejqswOPTU"), nargs="?")
    given, others = parser.parse_known_args(words)

    forced = [*given.forcerun, *(others if given.force else [])]
    start = Path(os.environ.get("PWD", "") if given.directory else "")  # Snakemake has left it
    return Flags(
        [start / file for file in given.configfiles],
        {key: _value(key, text) for key, _, text in (x.partition("=") for x in given.config)},
        given.mode in ("remote", "subprocess"),
        given.dry_run,
        given.forceall or any(re.search(r"simulate$|simulations/.*parquet$", x) for x in forced),
        given.delete_all_output,
        given.default_storage_provider not in (None, "none"),
    )


def _value(key: str, text: str) -> Any:
    """Text stays text, as in a config file. Snakemake would read 2024_05 as 202405."""
    try:
        return yaml.load(text, yaml.SafeLoader if key == "extra" else yaml.BaseLoader)
    except yaml.YAMLError:
        return text
