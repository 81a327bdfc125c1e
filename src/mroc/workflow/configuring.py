"""Which config a run has, from Snakemake's `config` and the files behind it."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from mroc.config.config import Config
from mroc.config.loading import config_from, load_config
from mroc.config.yaml_file import CONFIG_FILE, read_yaml
from mroc.files import BUNDLE
from mroc.workflow.command_line import flags

_DESIGN = {"studies", "extends"}  # a config of ours has one of these, and another workflow's none


def of_module(settings: Mapping[str, Any], name: str, files: list[Path]) -> Config:
    """The importer may have handed on any part of its config, so only that can be used."""
    file = [Path(name), *files, *flags().config_files][-1]
    return config_from(settings, file) if settings else load_config([])


def of_workflow(
    settings: Mapping[str, Any], default: Path, files_read: list[Path]
) -> tuple[Config, Path | None]:
    """The config, and its file if that gives the run its name.

    The files are read afresh, since Snakemake merges them deeply and lets a repeated key pass.
    """
    files, typed = flags().config_files, flags().config
    overrides = _set_by_a_profile(settings, files_read or files) | typed
    if CONFIG_FILE in settings:
        files = [Path(settings[CONFIG_FILE]), *files[1:]]
    elif not files and _DESIGN & (settings.keys() - typed.keys()):
        if not files_read:
            return config_from(settings, Path("config.yaml")), None
        files = files_read
    elif not files:
        is_ours = default.is_file() and _DESIGN & read_yaml(default).keys()
        files = [default if is_ours else BUNDLE / "config" / "config.yaml"]
    source = files[-1].resolve()
    is_named = "name" in overrides or "name" in read_yaml(source)
    return load_config(files, overrides), None if is_named else source


def _set_by_a_profile(settings: Mapping[str, Any], files: list[Path]) -> dict[str, Any]:
    """Our keys whose values did not come from the files that Snakemake read."""
    in_files: dict[str, Any] = {}
    for file in files:
        with suppress(OSError, TypeError, ValueError, yaml.YAMLError):  # reading it afresh tells
            in_files |= yaml.safe_load(file.read_bytes())
    return {
        key: value
        for key, value in settings.items()
        if key in Config.model_fields
        and (key not in in_files or (value != in_files[key] and not isinstance(value, dict)))
    }
