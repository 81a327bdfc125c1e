"""Find and read a YAML file, as text in lists and mappings, within limits on its size."""

import re
from pathlib import Path
from typing import Any, cast

import yaml

from mroc.data.tables.text import GUESSED, OR_WINDOWS_1252, detect_encoding
from mroc.errors import InputError, warn
from mroc.files import BUNDLE

MAX_BYTES = 1_000_000
MAX_DEPTH = 30
MAX_VALUES = 500_000  # with every alias written out
CONFIG_FILE = "mroc_config_file"  # how `mroc run` hands over a file that Snakemake could not read

_TAG = "tag:yaml.org,2002:"


def find_config(name: str | Path, folder: Path = Path()) -> Path:
    """A file, or else one of the configs that come with the package, such as `paper`."""
    path, bundled = folder / name, BUNDLE / "config" / f"{name}.yaml"
    return bundled if not path.is_file() and bundled.is_file() else path


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"is over the limit of {MAX_BYTES:,} bytes. Is it a config file?")
    encoding = detect_encoding(content)
    text = content.decode(encoding, OR_WINDOWS_1252)
    if text != content.decode(encoding, "replace") and not re.sub("#.*", "", text).isascii():
        warn(f"{path}: {GUESSED}")
    text = re.sub("[\x80-\x9f]", "\ufffd", text)  # YAML refuses these, even in a comment
    try:
        settings = yaml.load(text := text.replace("\xa0", " ").rstrip("\x1a"), _Loader)
        if isinstance(settings, dict) and settings.get("extra"):
            settings |= _typed_extra(text)
    except (yaml.YAMLError, OverflowError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        hint = " Indent with spaces, not tabs." if "\t" in text else ""
        raise InputError(f"is not valid YAML.{hint}\n{error}") from None
    if not isinstance(settings, dict):
        raise InputError("holds no settings. `mroc init` writes a config to start from.")
    return settings


def _typed_extra(text: str) -> dict[str, Any]:
    """Users' rules get their settings as in any workflow, where 20 is a number."""
    loader = yaml.SafeLoader(text)
    top = cast(yaml.MappingNode, loader.get_single_node())
    return {k.value: loader.construct_document(x) for k, x in top.value if k.value == "extra"}


class _Loader(yaml.SafeLoader):
    """Refuses repeated keys, and leaves values as text: `no` is no boolean, `010` no octal."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.depth = 0
        self.extents: dict[yaml.Node, tuple[int, int]] = {}  # each finished node's values and depth

    def compose_node(self, parent: yaml.Node | None, index: Any) -> yaml.Node:
        is_alias = self.check_event(yaml.AliasEvent)
        self.depth += 1
        _check_depth(self.depth)
        node = cast(yaml.Node, super().compose_node(parent, index))
        self.depth -= 1
        if not is_alias:
            self.extents[node] = self._measure(node)
        elif node not in self.extents:
            raise InputError("an alias (*) stands inside its own anchor (&). Remove it.")
        # Only a key's value can be left out. Anywhere else, null is a name.
        may_be_null = isinstance(index, yaml.Node) and (index.value != "name" or not node.value)
        if isinstance(node, yaml.ScalarNode) and not is_alias:
            is_null = node.tag == f"{_TAG}null" and may_be_null
            if not is_null and not (node.tag == f"{_TAG}merge" and index is None):
                _check_tag(node)
                node.tag = f"{_TAG}str"
        return node

    def _measure(self, node: yaml.Node) -> tuple[int, int]:
        children: list[yaml.Node] = []
        if isinstance(node, yaml.MappingNode):
            _check_keys(node)
            children = [value for _, value in node.value]
        elif isinstance(node, yaml.SequenceNode):
            children = node.value
        if node.tag.endswith((":set", ":omap", ":pairs")):
            raise InputError("YAML's tags, such as !!set, are not used here. Remove them.")
        values = 1 + sum(self.extents[child][0] for child in children)
        if values > MAX_VALUES:
            raise InputError(
                f"with its aliases (*) written out it holds over {MAX_VALUES:,} values, which is "
                "the limit. Use fewer."
            )
        depth = 1 + max((self.extents[child][1] for child in children), default=0)
        _check_depth(depth)
        return values, depth


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"it nests over {MAX_DEPTH} levels, which is the limit. Check brackets.")


def _check_tag(node: yaml.Node) -> None:
    if not node.tag.startswith(_TAG):  # as in `keep: !smoker`
        raise InputError(f"a value on line {node.start_mark.line + 1} starts with !. Quote it.")


def _check_keys(node: yaml.MappingNode) -> None:
    seen = set()
    for key, _ in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"a list or mapping stands as a key on line {line}. Check brackets.")
        if key.value in seen:
            raise InputError(f"the key {key.value!r} is repeated on line {line}. Keep one.")
        seen.add(key.value)


_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag.endswith((":null", ":merge"))]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
