"""`mroc check`: look at a config before running it."""

import click


@click.command()
@click.argument("config")
@click.argument("more", nargs=-1, metavar="")
@click.option(
    "--config",
    "first",
    multiple=True,
    metavar="KEY=VALUE...",
    help="Replace top-level keys, as for `mroc run`.",
)
def check(config: str, first: tuple[str, ...], more: tuple[str, ...]) -> None:
    """Show what CONFIG would run, what its samples look like, and what it would cost.

    It simulates nothing of the study itself, and writes no results.
    """
    import yaml

    from mroc.config.loading import load_config
    from mroc.config.yaml_file import find_config
    from mroc.runs.preview import preview

    pairs = [text.partition("=") for text in (*first, *more)]
    if not all(sign for _, sign, _ in pairs) or (more and not first):
        raise click.UsageError("Name one config, and give any changes as --config KEY=VALUE.")
    try:
        overrides = {key: yaml.load(text, yaml.BaseLoader) for key, _, text in pairs}
    except yaml.YAMLError as error:
        raise click.UsageError(f"--config takes YAML values. {error}") from None
    for line in preview(load_config([find_config(config)], overrides)):
        click.echo(line)
