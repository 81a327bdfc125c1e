"""Give a verdict on each of the paper's claims."""

from mroc.paper.claims import check_claims, gather
from mroc.workflow.step import step

with step(snakemake) as run:
    run.write_tables({"claims": check_claims(gather(run))}, snakemake.output)
