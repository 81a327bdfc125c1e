"""Fill a Markdown template, in which users' text stays text."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from mroc.style.tables import as_markdown, markdown_text


def markdown(package: str, template: str, **facts: Any) -> str:
    templates = Environment(
        loader=PackageLoader(package),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"text": markdown_text, "table": as_markdown}
    return templates.get_template(template).render(**facts)
