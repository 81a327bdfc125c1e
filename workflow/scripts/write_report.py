"""Write the run's one page of verdicts, tables and figures."""

from mroc.workflow.step import step
from mroc.files import write_text
from mroc.paper.report import paper_sections
from mroc.report.run_report import report_text
from mroc.runs.outputs import figures_of

with step(snakemake) as run:
    write_text(snakemake.output[0], report_text(run, figures_of(run.config), paper_sections(run)))
