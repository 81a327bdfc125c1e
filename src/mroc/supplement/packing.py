"""A run in one zip file, which unpacks into a folder that `mroc verify` takes.

It holds what the folder's list and the blocks' records name, and nothing else unless it is asked.
"""

import json
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from mroc import __version__
from mroc.config.loading import dump_moved
from mroc.errors import InputError, list_values, warn
from mroc.files import BUNDLE, atomic, files_in
from mroc.report.markdown import markdown
from mroc.runs.folder import files_written
from mroc.store import written
from mroc.store.run import BLOCK_LISTS, Run
from mroc.store.written import CONFIG, Entry
from mroc.supplement.archives import SUMS, checksum, own_wheel, sums_of, write_zip
from mroc.supplement.inputs import (
    Inputs,
    cohort_files,
    digest_of_data,
    file_of,
    inputs_of,
    telling_files,
    working_folder,
)
from mroc.supplement.ledger import PAGES, files_of_run, is_bookkeeping
from mroc.supplement.places import places_of
from mroc.supplement.readiness import check_ready, try_elsewhere


class LeftOut(NamedTuple):
    private: list[str]  # data, and results that show single patients
    users_own: list[str]


def pack(run: Run, output: Path, with_data: bool, added: Sequence[Path] = ()) -> LeftOut:
    inputs = {name: inputs_of(run, study) for name, study in run.studies.items()}
    data = cohort_files(run).union(*(x.data for x in inputs.values()))
    used = data.union(*(x.files for x in inputs.values()))
    if lacking := sorted(
        str(x)
        for x in cohort_files(run).union(*(x.named for x in inputs.values()))
        if not x.exists()
    ):
        raise InputError(f"the run's data are not there: {list_values(lacking)}. Put them back.")
    check_ready(run)
    used, data = ({x for x in paths if x.exists()} for paths in (used, data))  # but for caches

    in_folder = {x.resolve(): name for name in files_of_run(run.folder) if (x := run.folder / name)}
    extra = {file.resolve() for path in added for file in files_in(path)} - {output.resolve()}
    read_by: dict[Path, set[Path]] = {}
    for main, read in (item for x in inputs.values() for item in x.read_by.items()):
        read_by[main] = read_by.get(main, set()) | (read & used)
    places = places_of(working_folder(run), read_by, used | (extra - in_folder.keys()))

    ours = _results(run)
    patterns = list(telling_files(run, inputs))
    telling = {name for name in ours if any(fnmatchcase(name, x) for x in patterns)}
    private = {places[path][0]: path for path in data} | {name: ours[name] for name in telling}
    left_out = {} if with_data else {k: x for k, x in private.items() if x.resolve() not in extra}
    all_inputs = {
        Path(name, file.relative_to(path)).as_posix(): (path, file)
        for path, names in places.items()
        for name in names
        for file in files_in(path)
    }
    files = {
        name: file for name, (path, file) in all_inputs.items() if path not in left_out.values()
    }
    files |= {in_folder[path]: path for path in extra & in_folder.keys()}
    files |= {name: path for name, path in ours.items() if name not in left_out}

    config = _config(run, places)
    if read_by:
        try_elsewhere(config, {name: file for name, (_, file) in all_inputs.items()})
    _warn_of_paths(run, files)
    members: dict[str, Path | bytes] = {**files, CONFIG: config.encode()}
    members |= _pages(
        run, inputs, {k: digest_of_data(x) for k, x in private.items()}, sorted(left_out)
    )
    if listed := written.entries(run.folder):
        listed[CONFIG] = Entry(listed[CONFIG].plan, checksum(members[CONFIG]))
        members[written.LIST] = written.as_text(
            {k: listed[k] for k in sorted(listed) if k in members}
        ).encode()
    members[SUMS] = sums_of({name: x for name, x in members.items() if name != SUMS})
    with atomic(output) as partial:
        write_zip(partial, {f"{output.stem}/{name}": x for name, x in members.items()})

    own = [
        x
        for path, x in in_folder.items()
        if x not in {*members, *ours} and path != output.resolve()
    ]
    snakefile = working_folder(run) / "Snakefile"
    has_own_rules = snakefile.is_file() and snakefile not in {*extra, BUNDLE / "Snakefile"}
    own = [str(run.folder / name) for name in own if not is_bookkeeping(name)]
    return LeftOut(sorted(left_out), own + ["Snakefile"] * has_own_rules)


def _results(run: Run) -> dict[str, Path]:
    names = [*files_written(run.folder), *(f"simulations/{x}.parquet" for x in run.all_blocks)]
    names += [f"{name}.gz" for name in names if name.endswith(".csv")]
    names += [f"{BLOCK_LISTS}/{path.name}" for path in (run.folder / BLOCK_LISTS).glob("[!.]*")]
    return {name: run.folder / name for name in names if (run.folder / name).is_file()}


def _config(run: Run, places: Mapping[Path, list[str]]) -> str:
    def inside(location: str) -> str:
        path = file_of(location)  # one that no study uses is not packed
        return places.get(path, [f"inputs/{path.name}"])[0] + location.removeprefix(str(path))

    heading = f"# The whole config of this run, written by mroc {__version__}.\n"
    return heading + dump_moved(run.config, inside)


def _pages(
    run: Run, inputs: Mapping[str, Inputs], digests: Mapping[str, str], left_out: list[str]
) -> dict[str, bytes]:
    """What a reader installs, and how."""
    versions = json.loads(run.file("run.json").read_bytes())["versions"]
    wheel, content = own_wheel()
    pins = {name: x for name, x in versions.items() if name not in ("python", "mroc")}
    records = [x for own in inputs.values() for found in own.records.values() for x in found]
    imported = {name: x for record in records for name, x in record["packages"].items()}
    distributions = metadata.packages_distributions() if imported else {}
    pins |= {
        x: metadata.version(x) for name in sorted(imported) for x in distributions.get(name, [])
    }
    others = {name: x for name, x in sorted(imported.items()) if name not in distributions}
    facts = {"versions": versions, "left_out": left_out, "others": others}
    texts = (
        markdown("mroc.supplement", "verify.md.jinja", **facts),
        f"./{wheel}\n" + "".join(f"{name}=={version}\n" for name, version in pins.items()),
        json.dumps(dict(sorted(digests.items())), indent=2),
    )
    return {wheel: content} | {name: text.encode() for name, text in zip(PAGES, texts, strict=True)}


def _warn_of_paths(run: Run, files: Mapping[str, Path]) -> None:
    """We write none, but the user's code and its error messages may hold one."""
    places = {f"{x}/".encode() for x in (Path.home(), Path.cwd(), run.folder.resolve()) if x.name}
    texts = {k: x for k, x in files.items() if x.suffix.lower() in (".py", ".r", ".csv", ".md")}
    if having := [k for k, path in texts.items() if any(x in path.read_bytes() for x in places)]:
        warn(f"A path of this computer stands in {list_values(having)}. Remove it, and run again.")
