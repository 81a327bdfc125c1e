"""Where the user's files lie in a supplement, so that their code still finds them."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from mroc.supplement.inputs import INPUTS, UNNAMED


def places_of(
    project: Path, read_by: Mapping[Path, set[Path]], others: Iterable[Path]
) -> dict[Path, list[str]]:
    """Each file's names, of which the config gets the first.

    The project's code and all that it read keep their places beside each other. So does code that
    lies elsewhere, with its own files. A file that a link in the project leads to also takes the
    link's place. No folder above the project is named.
    """
    links = {x: x.resolve() for x in [*project.glob("*"), *project.glob("*/*")] if x.is_symlink()}
    inside = {main: read for main, read in read_by.items() if main.is_relative_to(project)}
    groups = [{main, *read} for main, read in sorted(read_by.items()) if main not in inside]
    groups += [{path} for path in sorted(others)]
    home = set(inside).union(*inside.values())
    home |= {path for group in groups for path in group if path.is_relative_to(project)}
    top = Path(os.path.commonpath([project, *(path.parent for path in home)]))

    def at_home(path: Path) -> str:
        shared = Path(os.path.commonpath([project, path]))
        unnamed = [UNNAMED] * (len(shared.parts) - len(top.parts))
        return Path(INPUTS, *unnamed, path.relative_to(shared)).as_posix()

    places = {path: [at_home(path)] for path in home}
    away = [
        rest for group in groups if (rest := {x for x in group if not x.is_relative_to(project)})
    ]
    for number, group in enumerate(away, start=1):
        above = os.path.commonpath([path.parent for path in group])
        for path in group if len(group) > 1 else group - places.keys():
            name = Path(INPUTS, f"elsewhere_{number}", path.relative_to(above)).as_posix()
            places.setdefault(path, []).insert(0, name)
    for path, names in places.items():
        leading = {link: x for link, x in sorted(links.items()) if path.is_relative_to(x)}
        names += [at_home(link / path.relative_to(x)) for link, x in leading.items()]
    return places
