# Snakemake applies these to every run, and looks for them only here, beside the Snakefile.

# A killed run resumes by itself. Snakemake's lock would outlive it, so the workflow takes its own.
rerun-incomplete: true
nolock: true

# The default scheduler solves an integer program at each step, which a large grid makes slow.
scheduler: greedy

# One failed job or figure does not cost the rest of the run.
keep-going: true

# A progress bar in place of Snakemake's full log, which --logger-mroc-full shows.
logger: mroc
