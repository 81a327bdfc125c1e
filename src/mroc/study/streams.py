"""Random numbers that depend on a scenario, a purpose and an iteration, and on nothing else."""

import hashlib
import json
from typing import Any

import numpy as np

_AS_JSON = json.JSONEncoder(sort_keys=True).encode


def digest(*parts: Any) -> str:
    return hashlib.sha256(_AS_JSON(parts).encode()).hexdigest()


def stream(key: str, purpose: str, iteration: int = 0) -> np.random.Generator:
    seed = bytes.fromhex(digest(key, purpose, iteration))
    return np.random.default_rng(np.frombuffer(seed, "<u4"))
