"""The command of the rule `simulate`. `snakemake --printshellcmds` shows it, ready to paste."""

import sys
from argparse import ArgumentParser
from pathlib import Path

from mroc.errors import InputError, collected_warnings, located, spelt_for
from mroc.runs.plan import load_plan
from mroc.store.job import run_block


def main() -> None:
    parser = ArgumentParser(description="Simulate one block of a run's plan.")
    parser.add_argument("--plan", type=Path, required=True, help="The saved plan.")
    parser.add_argument("--block", required=True, help="STUDY/SCENARIO/BLOCK, one of the plan's.")
    parser.add_argument("--output", type=Path, required=True, help="The parquet file to write.")
    parser.add_argument("--forced", default="", help="A name for a run that reuses no older rows.")
    given = parser.parse_args()
    try:
        with collected_warnings(), spelt_for("config"):  # planning has given them
            plan = load_plan(given.plan)
            block = plan.blocks[given.block]
            with located(block.scenario.title):
                run_block(plan.folder, block, given.output, given.forced)
    except (InputError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
