"""The config's JSON schema, for editors. `make schema` writes it."""

import json
from typing import Any

from mroc.config.config import Config
from mroc.methods.table import TESTS
from mroc.settings import Settings

_NAMES = {"type": ["string", "array"], "items": {"type": "string"}}


def config_schema() -> str:
    """A line for each key."""
    schema = Config.model_json_schema()
    del schema["required"]  # the name defaults to the file's
    sections = schema["$defs"]
    for keys in schema["properties"], sections["StudyKeys"]["properties"]:
        keys["tests"]["examples"] = [TESTS]
        keys["estimates"]["anyOf"].append(_NAMES)
    case_study = sections["CaseStudy"]["properties"]
    case_study["outcomes"] = {"anyOf": [case_study["outcomes"], _NAMES]}
    for model in Settings.__subclasses__():
        if model.shorthand:
            sections[model.__name__]["type"] = ["object", "string"]
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return _lines(draft | _as_typed(schema)) + "\n"


def _as_typed(node: Any) -> Any:
    """Allow what users may type: one value for a list, and nothing after a key with a default."""
    if isinstance(node, list):
        return [_as_typed(part) for part in node]
    if not isinstance(node, dict):
        return node
    node = {k: _as_typed(x) for k, x in node.items() if k not in ("title", "ge", "default")}
    if node.get("type") == "array":
        return {"anyOf": [node | {"uniqueItems": True}, node["items"]]}
    if node == {"type": "string"}:  # the loader reads any value as text
        return {"type": ["string", "number"]}
    if "patternProperties" in node:
        node["additionalProperties"] = False
    for key, kind in node.get("properties", {}).items():
        if key not in node.get("required", []) and {"type": "null"} not in kind.get("anyOf", []):
            node["properties"][key] = {"anyOf": [kind, {"type": "null"}]}
    return node


def _lines(node: Any, key: str = "", indent: str = "") -> str:
    if not (isinstance(node, dict) and ("properties" in node or key in ("$defs", "properties"))):
        return json.dumps(node)
    lines = [f'{indent} "{name}": {_lines(x, name, indent + " ")}' for name, x in node.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    print(config_schema(), end="")
