# snakemake --profile workflow/profiles/slurm. docs/clusters.md says how to adapt it.
executor: slurm
jobs: 32
retries: 2 # each asks for more memory and time
latency-wait: 60

# One core for each Slurm job. The members of a group then run in turn, so no group can ask for
# more CPUs than a node has.
cores: 1
local-cores: 2
group-components:
  tiny: 20 # each under 10 s
  short: 3 # each under 40 s
