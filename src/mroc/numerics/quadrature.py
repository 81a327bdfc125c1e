"""A rule for integrals from 0 to 1, whose points crowd at both ends."""

import numpy as np

_X, _W = np.polynomial.legendre.leggauss(40)

# Gauss and Legendre's rule after the substitution sin², which removes a pole such as 1 / √x.
POINTS = np.sin(np.pi * (_X + 1) / 4) ** 2
WEIGHTS = _W * np.pi / 4 * np.sin(np.pi * (_X + 1) / 2)
