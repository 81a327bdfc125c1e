"""`mroc check`: look at a config before running it."""

import click


@click.command()
@click.argument("config")
def check(config: str) -> None:
    """Show what CONFIG would run, what its samples look like, and what it would cost.

    It simulates nothing of the study itself, and writes no results.
    """
    from mroc.config.loading import find_config, load_config
    from mroc.workflow.preview import preview

    for line in preview(load_config([find_config(config)])):
        click.echo(line)
