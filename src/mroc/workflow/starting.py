"""What happens when Snakemake reads the Snakefile, before any job."""

import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mroc.config.config import Config
from mroc.config.loading import CONFIG_FILE, load_config
from mroc.config.yaml_file import read_yaml
from mroc.files import BUNDLE
from mroc.runs.folder import (
    block_list,
    check_owner,
    lock,
    note_on_other_blocks,
    retire_spare_blocks,
)
from mroc.runs.plan import Plan
from mroc.runs.planning import make_plan
from mroc.store.reuse import borrowings, other_libraries, repeats


def config_as_typed(
    files: list[Path], overrides: Mapping[str, Any], typed: Sequence[str], merged: Mapping[str, Any]
) -> tuple[Config, Path | None]:
    """The config, and its file if that gives the run its name.

    The files are read afresh, since Snakemake merges them deeply and lets a repeated key pass.
    """
    overrides = dict(overrides)
    for key, _, text in (pair.partition("=") for pair in typed):
        if isinstance(overrides.get(key), int | float) and key != "extra":
            overrides[key] = text  # Snakemake reads 2024_05 as 202405
    if CONFIG_FILE in merged:
        files = [Path(merged[CONFIG_FILE]), *files[1:]]
    config = load_config(files, overrides)
    source = files[-1].resolve() if files else BUNDLE / "config" / "paper.yaml"
    return config, None if "name" in overrides or "name" in read_yaml(source) else source


def prepare(config: Config, source: Path | None, is_dry_run: bool) -> Plan:
    """Plan the run, and say what becomes of the rows that are stored."""
    plan = make_plan(config, source)
    check_owner(plan)
    plan.save()
    if block_list(plan).exists():  # the file is an input of record_config, and must not look new
        os.utime(plan.file, (0, 1))
    if any(word.startswith("--delete-a") for word in sys.argv):  # --delete-all-output has no hook
        if plan.folder.exists() and not is_dry_run:
            lock(plan.folder)
            retire_spare_blocks(plan)
        return plan
    missing = plan.missing_blocks()
    lines = (
        borrowings(plan.folder, missing)
        + repeats(plan.folder, missing)
        + note_on_other_blocks(plan)
    )
    for line in lines + other_libraries(plan.folder, plan.blocks.values()):
        print(line, file=sys.stderr, flush=True)
    return plan


def shield_standard_library() -> None:
    """On a node Snakemake starts as `python -m`, which a random.py in this folder would break."""
    if any(path.stem in sys.stdlib_module_names for path in Path().glob("*.py")):
        os.environ["PYTHONSAFEPATH"] = "1"
