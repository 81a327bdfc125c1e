"""Write down the versions, the hardware and each job's time."""

from mroc.store.provenance import write_provenance
from mroc.workflow.step import step

with step(snakemake) as run:
    write_provenance(run, *snakemake.output)
