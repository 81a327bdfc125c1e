# snakemake --profile workflow/profiles/slurm. docs/clusters.md says how to adapt it.
executor: slurm
jobs: 32
retries: 2 # each asks for more memory and time
latency-wait: 60

# With sacct, the plug-in would not know that a cancelled job has ended, and would wait for it.
slurm-status-command: squeue

# The members of a group take turns, so each Slurm job asks for one CPU, whatever --cores says.
cores: 1
resources:
  turns: 1
set-resource-scopes:
  turns: local
local-cores: 2
group-components:
  tiny: 20 # each under 10 s
  short: 3 # each under 40 s
