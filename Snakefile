import sys
from pathlib import Path
from mroc.study import resources as job_size
from mroc.study.loading import load_config
from mroc.study.plan import plan_blocks
PYTHON = sys.executable
CONFIG = load_config(workflow.overwrite_configfiles)
RUN = Path("results", CONFIG.name)
BLOCKS = {b.name: b for b in plan_blocks(CONFIG)}
rule all:
    input: [RUN / f"simulations/{b}.parquet" for b in BLOCKS]
include: "workflow/rules/simulate.smk"
