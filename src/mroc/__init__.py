"""The model-based ROC curve (mROC) and tests of a risk model's calibration."""

import lazy_loader

__version__ = "1.4.0"

# __init__.pyi lists the public names. Each is imported on first use, so that nobody waits for
# Numba or Matplotlib in vain.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
