"""Spatial correlation: the historical matrix, its square root, and the noise of lateral series."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gevazp_compat.arrays import Floats, correlations
from gevazp_compat.stochastic.blas import one_thread

_ROUNDING_LEVEL = 1e-11


def correlation_matrix(samples: Floats) -> Floats:
    """Correlate ``samples[series, observation]``. A constant series is correlated with no other."""
    with one_thread():
        matrix = correlations(samples)
    np.fill_diagonal(matrix, 1)
    return matrix


def spectrum(matrix: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues above rounding level, rising, and their vectors as columns."""
    with one_thread():
        values, vectors = np.linalg.eigh(matrix)
    kept = values > _ROUNDING_LEVEL * values.max(initial=0)
    return values[kept], vectors[:, kept]


def power(matrix: Floats, exponent: float) -> Floats:
    """A symmetric matrix's power within its span: 0.5 is the root, -1 the pseudo-inverse."""
    values, vectors = spectrum(matrix)
    with one_thread():
        result: Floats = (vectors * values**exponent) @ vectors.T
    return result


@dataclass(frozen=True, eq=False)
class Mixer:
    """Turns independent noise into correlated noise. Lateral series come last."""

    matrix: Floats
    root: Floats
    """A square root of the part of ``matrix`` that is not lateral."""
    guidance: Floats
    """[lateral, series]: the regression of each lateral series on its guides."""
    fresh: Floats
    """[lateral, 1]: the deviation that its guides leave unexplained."""
    cholesky: bool = False

    @classmethod
    def of(cls, matrix: Floats, guides: Sequence[Sequence[int]], cholesky: bool = False) -> "Mixer":
        """Lateral series follow equations 2 and 3 of CEPEL's report 23954/2016.

        The root is the symmetric one, unless a ``cholesky`` factor is asked for and exists.
        """
        count = len(matrix) - len(guides)
        guidance = np.zeros((len(guides), count))
        for lateral, rows in enumerate(map(list, guides)):
            inverse = power(matrix[np.ix_(rows, rows)], -1)
            guidance[lateral, rows] = matrix[count + lateral, rows] @ inverse
        explained = (guidance * matrix[count:, :count]).sum(axis=1, keepdims=True)
        fresh = np.sqrt(np.maximum(1 - explained, 0))
        plants = matrix[:count, :count]
        if cholesky and len(spectrum(plants)[0]) == count:
            with one_thread():
                return cls(matrix, np.linalg.cholesky(plants), guidance, fresh, cholesky)
        return cls(matrix, power(plants, 0.5), guidance, fresh, cholesky)

    @cached_property
    def _whole_root(self) -> Floats:
        return power(self.matrix, 0.5)[: len(self.root)]

    def mix(self, independent: Floats, fresh: Floats | float = 0.0) -> Floats:
        """Return ``W = D b`` as [series, draw], and then the lateral series from their guides.

        D is a square root of the history's correlations. A lateral series takes ``r W + sqrt(1 -
        r^2) e``, with W its guide's noise and e the ``fresh`` one.

        ``independent`` is b. Where it has the lateral series too, as GEVAZP's does, D is the root
        of the whole matrix, and their own rows of ``D b`` are dropped. Cholesky's never has them.
        """
        count = len(self.root)
        independent = independent[:count] if self.cholesky else independent
        root = self.root if len(independent) == count else self._whole_root
        noise = np.empty((len(self.matrix), independent.shape[1]))
        with one_thread():
            np.matmul(root, independent.astype(float, copy=False), out=noise[:count])
            noise[count:] = self.guidance @ noise[:count] + self.fresh * fresh
        return noise
