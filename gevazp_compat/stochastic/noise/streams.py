"""Random numbers. Every seed is derived here, and only a bit generator's raw output is used.

NumPy promises never to change that output, which it does not promise of its distributions.
"""

import math
from collections.abc import Sequence
from enum import IntEnum
from typing import Protocol

import numpy as np

from gevazp_compat.arrays import Floats, Ints

DEFAULT_SEED = 1931


class Purpose(IntEnum):
    """What a stream is for. No two purposes share their numbers."""

    SAMPLE = 0
    START = 1
    LATERAL = 2
    PATHS = 3
    EXAMPLE = 4
    SIMULATION = 5


class Normals(Protocol):
    """A source of fresh noise for parallel series."""

    def normals(self, count: int) -> Floats:
        """Return the next standard normals of each series, as [series, count]."""


class Streams:
    """One stream for each key, so that a station's draws do not depend on the others."""

    def __init__(self, seed: int, purpose: Purpose, step: int, keys: Sequence[int] = (0,)) -> None:
        self._generators = [
            np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(int(purpose), step, key)))
            for key in keys
        ]

    def _words(self, count: int, dtype: str) -> Ints:
        """Return [stream, count] unsigned integers, the same on any byte order."""
        length = -(-count * np.dtype(dtype).itemsize // 8)
        raw = np.empty((len(self._generators), length), "<u8")
        for row, generator in zip(raw, self._generators, strict=True):
            row[:] = generator.random_raw(length)
        return raw.view(dtype)[:, :count]

    def normals(self, count: int) -> Floats:
        """Return [stream, count] normals in single precision, by Box and Muller's method."""
        pairs = -(-count // 2)
        uniform = self._words(2 * pairs, "<u4").astype(np.float32)
        uniform += np.float32(0.5)
        uniform *= np.float32(2.0**-32)
        radius = np.sqrt(np.float32(-2) * np.log(uniform[:, :pairs]))
        angle = np.float32(2 * np.pi) * uniform[:, pairs:]
        np.multiply(radius, np.cos(angle), out=uniform[:, :pairs])
        np.multiply(radius, np.sin(angle), out=uniform[:, pairs:])
        return uniform[:, :count]

    def grid_normals(self, count: int, unit: int) -> Ints:
        """Return [stream, count] normals times ``unit``, from a table of 65,536 quantiles.

        No floating-point function touches the draws, so they are the same on any processor.
        """
        levels = np.arange(-5 * unit, 5 * unit + 1)
        below = [
            round(2**15 * math.erfc(-(n + 0.5) / unit / math.sqrt(2))) for n in levels.tolist()
        ]
        table = np.repeat(levels.astype(np.int16), np.diff(below, prepend=0))
        words = self._words(count, "<u2")
        normals = np.empty(words.shape, np.int16)
        for row, indices in zip(normals, words, strict=True):
            table.take(indices, out=row, mode="wrap")
        return normals

    def choose(self, count: int, among: int) -> Ints:
        """Return ``count`` distinct indices below ``among``, from the first stream."""
        return np.argsort(self._words(among, "<u8")[0], kind="stable")[:count]

    def integers(self, count: int, below: int) -> Ints:
        """Uniform indices, with repeats, from the first stream."""
        return (self._words(count, "<u8").ravel()[:count] % np.uint64(below)).astype(int)
