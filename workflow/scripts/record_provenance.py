"""Write down the versions, the hardware and each job's time."""

from mroc.workflow.step import step
from mroc.store.provenance import write_provenance

with step(snakemake) as run:
    write_provenance(run, *snakemake.output)
