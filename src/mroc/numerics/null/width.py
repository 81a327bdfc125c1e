"""How wide the kernel's vectors are. Every width gives the same results on every CPU.

A step of the random generator waits for the one before, so the best vector is two of the CPU's
registers: it works on one while it waits for the other. MROC_VECTOR_BITS overrides the choice.
"""

import os

from numba.core.registry import cpu_target

from mroc.errors import InputError

_, _CPU, _FEATURES = cpu_target.target_context.codegen().magic_tuple()
FEATURES = _FEATURES.split(",")


def _best_bits() -> int:
    if "+avx512bw" in FEATURES:
        return 1024
    runs_avx2_in_halves = _CPU in ("znver1", "bdver4")
    return 512 if "+avx2" in FEATURES and not runs_avx2_in_halves else 256


_CHOICE = os.environ.get("MROC_VECTOR_BITS", str(_best_bits()))
if _CHOICE not in ("256", "512", "1024"):
    raise InputError(f"MROC_VECTOR_BITS is {_CHOICE!r}. Unset it, or give 256, 512 or 1024.")
BITS = int(_CHOICE)
