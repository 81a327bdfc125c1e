"""What a run must be before it is packed: finished, and what its code and data give today."""

import shutil
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from mroc.errors import InputError, collected_warnings, list_values, warn
from mroc.files import write_text
from mroc.store import written
from mroc.store.blocks import blocks_of
from mroc.store.replay import judge
from mroc.store.reuse import Stored
from mroc.store.run import Run, UncheckedRun
from mroc.study.simulate import simulate
from mroc.study.study import Study
from mroc.study.user_code import load_afresh
from mroc.supplement.inputs import cohort_files, without, working_folder
from mroc.supplement.ledger import Ledger
from mroc.supplement.remaking import check_case_study, lacking_tables


def check_ready(run: Run) -> None:
    if states := written.not_current(run.folder, written.entries(run.folder)):
        name = min(states)
        raise InputError(f"{run.folder / name} is {states[name]}. Run the config again.")
    if lacking := lacking_tables(run):
        raise InputError(
            f"{run.folder} is not a finished run: it lacks {lacking[0]}. {run.how_to_make_tables}"
        )
    for study in run.studies.values() if run.has_rows else ():
        for scenario in study:
            run.check_blocks(study.name, scenario.values)
    folder, current = run.folder.absolute(), set(run.all_blocks)
    with chdir(working_folder(run)), collected_warnings():
        studies = [x for study in run.studies.values() if (x := _in_files(study)).results]
        stored = [Stored(block, folder) for study in studies for block in blocks_of(study)]
        for one in stored:
            one.files = {path: x for path, x in one.files.items() if one.name_of(path) in current}
        judge(stored, {})
    changes = [why for one in stored for _, why in one.repeated()]
    if cohort_files(run):
        check_case_study(run, ledger := Ledger(run.folder))
        changes += ["the case study's data changed"] if ledger.differences else []
    if changes:
        raise InputError(f"the results are out of date, since {changes[0]}. Run the config again.")


def _in_files(study: Study) -> Study:
    return without(study, [name for name, function in study.functions.items() if function.is_lost])


def try_elsewhere(config: str, inputs: Mapping[str, Path]) -> None:
    """Warn if the code would not find its files in a reader's copy."""
    with TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        write_text(folder / "config.yaml", config)
        for name, path in inputs.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, folder / name)
        load_afresh()
        run, outside = UncheckedRun(folder), set()
        try:
            with chdir(working_folder(run)), collected_warnings():
                for study in map(_in_files, run.studies.values()):
                    if study.results and study.files:
                        simulate(
                            next(iter(study)),
                            dict.fromkeys(study.files.keys() & study.results, (1,)),
                        )
                        for file in study.files.values():
                            outside |= {x for x, found in file.recorder.inputs().items() if found}
        except InputError as error:
            warn(f"The code fails in the supplement: {str(error).replace(f'{folder}/', '')}")
    if names := sorted(path.name for path in outside if not path.is_relative_to(folder)):
        warn(
            f"The code opens {list_values(names)} by a path of this computer, where no reader will "
            "find it. Give a path from the code's own folder, and run again."
        )
