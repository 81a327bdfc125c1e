"""Give a verdict on each of the paper's claims."""

from mroc.workflow.step import step
from mroc.paper.claims import check_claims, gather

with step(snakemake) as run:
    run.write_tables({"claims": check_claims(gather(run))}, snakemake.output)
