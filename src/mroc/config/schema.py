"""The config's JSON schema, for editors. `make schema` writes it."""

import json
from typing import Any

from mroc.config.config import Config
from mroc.methods.table import TESTS
from mroc.settings import Settings

_SCALAR = ["string", "number", "boolean", "null"]


def config_schema() -> str:
    schema = Config.model_json_schema()
    del schema["required"]  # the name defaults to the file's
    for keys in schema, schema["$defs"]["StudyKeys"]:
        keys["properties"]["tests"]["examples"] = [TESTS]
        keys["properties"]["estimates"]["anyOf"].append(
            {"type": "array", "items": {"type": "string"}}
        )
    case_study = schema["$defs"]["CaseStudy"]["properties"]
    case_study["outcomes"] = {"anyOf": [case_study["outcomes"], {"type": ["array", "string"]}]}
    for model in Settings.__subclasses__():
        if model.shorthand:
            schema["$defs"][model.__name__]["type"] = ["object", "string"]
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return json.dumps(draft | _as_typed(schema), indent=1) + "\n"


def _as_typed(node: Any) -> Any:
    """Widen the model's types to what users may type: 1e5 for a count, one value for a list."""
    if isinstance(node, list):
        return [_as_typed(part) for part in node]
    if not isinstance(node, dict):
        return node
    node = {key: _as_typed(part) for key, part in node.items() if key not in ("title", "ge")}
    if node.get("type") in ("string", "number", "integer", "boolean"):
        return node | {"type": _SCALAR}
    if node.get("type") == "array":
        return {"anyOf": [node, node["items"]]}
    return node | {"type": ["object", "null"]} if node.get("type") == "object" else node


if __name__ == "__main__":
    print(config_schema(), end="")
