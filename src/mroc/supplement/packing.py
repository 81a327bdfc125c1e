"""A run in one zip file, which unpacks into a folder that `mroc verify` takes."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from mroc import __version__
from mroc.config.loading import dump_moved
from mroc.errors import InputError, list_values, warn
from mroc.files import atomic
from mroc.report.markdown import markdown
from mroc.runs.outputs import table_files
from mroc.store import written
from mroc.store.run import BLOCK_LISTS, Run
from mroc.supplement.inputs import DATA_LIST, all_data, code_with_helpers, file_of, sha256

_AT_THE_TOP = "report.md", "run.json", "power.csv", "power.parquet", "estimates.csv", written.LIST


def pack(run: Run, output: Path, with_data: bool) -> list[str]:
    """Write the zip file, and give the names of the data files that it leaves out."""
    _check_finished(run)
    code, data = code_with_helpers(run.config), all_data(run.config)
    if lacking := sorted(str(path) for path in data if not path.exists()):
        raise InputError(f"the run's data are not there: {list_values(lacking)}. Put them back.")
    names = _names_inside(run.folder, code, data)
    record = json.loads(run.file("run.json").read_text())["versions"]
    packages = {name: version for name, version in record.items() if name != "python"}
    left_out = [] if with_data else sorted(names[path] for path in data)

    def inside(location: str) -> str:
        path = file_of(location)  # one that no study uses is not packed
        return names.get(path, f"inputs/{path.name}") + location.removeprefix(str(path))

    texts = {
        "config.yaml": f"# The whole config of this run, written by mroc {__version__}.\n"
        + dump_moved(run.config, inside),
        "requirements.txt": "".join(f"{name}=={version}\n" for name, version in packages.items()),
        DATA_LIST: json.dumps({names[path]: sha256(path) for path in sorted(data)}, indent=2),
        "VERIFY.md": markdown(
            "mroc.supplement", "verify.md.jinja", versions=record, left_out=left_out
        ),
    }
    files = {path.relative_to(run.folder).as_posix(): path for path in _results(run)}
    for path, name in names.items():
        if name not in left_out:
            files |= {Path(name, x.relative_to(path)).as_posix(): x for x in _files_in(path)}
    _warn_of_paths(run, files)
    with (
        atomic(output) as partial,
        ZipFile(partial, "w", ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        for name, text in texts.items():
            archive.writestr(f"{output.stem}/{name}", text)
        for name, path in sorted(files.items()):
            archive.write(path, f"{output.stem}/{name}")
    return left_out


def _check_finished(run: Run) -> None:
    for name in table_files(run.config):
        run.file(name)  # which refuses a table of an earlier config
    if not run.file("run.json").exists():
        raise InputError(f"{run.folder} is not a finished run. {run.how_to_make_tables}")
    for study in run.studies.values():
        is_in_files = not any(function.is_lost for function in study.functions.values())
        for scenario in study:
            if run.has_rows:
                run.warned(study.name, scenario.values)  # refuses a missing or damaged block
            if is_in_files:
                run.check_unchanged(scenario)


def _names_inside(folder: Path, code: dict[Path, set[Path]], data: set[Path]) -> dict[Path, str]:
    """Files keep their places beside each other, but lose the folders above the project's."""
    roots = [
        Path(os.path.normpath(folder.resolve() / "../..")),
        *sorted({x.parent for x in [*code, *data]}),
    ]
    if (folder / "inputs").is_dir():  # a supplement that is packed again
        roots.insert(0, folder.resolve() / "inputs")
    names = {}
    for path in [*code, *(helper for helpers in code.values() for helper in helpers), *data]:
        place, root = next(
            (i, x) for i, x in enumerate([*roots, path.parent]) if path.is_relative_to(x)
        )
        names[path] = Path(
            "inputs", f"elsewhere_{place}" if place else "", path.relative_to(root)
        ).as_posix()
    return names


def _results(run: Run) -> Iterator[Path]:
    paths = [run.folder / name for name in (*_AT_THE_TOP, "tables", "figures", BLOCK_LISTS)]
    paths += [run.folder / "simulations" / f"{name}.parquet" for name in run.all_blocks]
    return (file for path in paths for file in _files_in(path))


def _files_in(path: Path) -> list[Path]:
    return [file for file in (path, *path.rglob("*")) if file.is_file()]


def _warn_of_paths(run: Run, files: dict[str, Path]) -> None:
    """We write none, but the user's code and its error messages may hold one."""
    places = {
        str(x).encode() + b"/" for x in (Path.home(), Path.cwd(), run.folder.resolve()) if x.name
    }
    texts = {name: path for name, path in files.items() if path.suffix in (".py", ".csv", ".md")}
    if having := [
        name for name, path in texts.items() if any(x in path.read_bytes() for x in places)
    ]:
        warn(f"A path of this computer stands in {list_values(having)}. Remove it, and run again.")
