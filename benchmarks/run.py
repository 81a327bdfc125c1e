"""`make bench`: each figure beside a baseline from the same run. Run it on an idle machine.

Name sections to run only those, as in: python benchmarks/run.py paper shapes
"""

import os
import sys

import extensions
import growth
import kernel
import many_cores
import registries
import revision
import scale
import users_code
import waiting

from mroc.store.provenance import hardware

SECTIONS = {
    "paper": kernel.paper,
    "revision": revision.kernel,
    "waiting": waiting.waiting,
    "studies": waiting.studies,
    "quick": waiting.quick,
    "figures": waiting.figures,
    "cores": many_cores.many_cores,
    "rows": growth.rows,
    "models": growth.models,
    "shapes": kernel.shapes,
    "instructions": kernel.instructions,
    "profile": kernel.profile,
    "large": scale.large,
    "censored": extensions.censored,
    "asymptotic": extensions.asymptotic,
    "imputed": extensions.imputed,
    "registries": registries.registries,
    "report": revision.report,
    "interrupt": scale.interrupt,
    "reading": scale.reading,
    "planning": scale.planning,
    "recording": users_code.recording,
    "r": users_code.r,
}

if __name__ == "__main__":
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process would compile our source
    print(hardware())
    for name in sys.argv[1:] or SECTIONS:
        print(f"\n## {name}: {SECTIONS[name].__doc__}", flush=True)
        SECTIONS[name]()
