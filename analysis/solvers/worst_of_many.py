"""Finds the worst of many loads while solving few of them exactly."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...geometry.arrays import Array, Indices
from .system import LoadSet

# Demands this close, relatively, are the same: mirror positions of a symmetric arch, say.
TIE = 1e-8
_SAMPLES = 12

# Takes loads and a level, as `Solver.screen` does.
Screen = Callable[[LoadSet, float], Array]


def rank(loads: LoadSet, level: float, screens: Sequence[Screen], solve: Callable[[Array], float]) -> Array:
    """Demands of which the greatest is exact if it is above `level`. The others may be estimates.

    `screens` run from the quickest to the surest.
    """
    demands, known = np.zeros(len(loads)), np.zeros(len(loads), bool)

    def settle(index: int) -> float:
        demands[index], known[index] = solve(loads.dense(index)), True
        return float(demands[index])

    def climb(unsure: Indices, level: float) -> float:
        """Raise the level to the worst of `unsure`, solving only the likeliest load of each round."""
        stage = 0
        while len(unsure) and math.isfinite(level):
            bar = level * (1 + TIE)
            demands[unsure] = screens[stage](loads.take(unsure), bar)
            unsure = unsure[demands[unsure] > bar]
            if not len(unsure):
                break
            likeliest = np.flatnonzero(demands[unsure] == demands[unsure].max())
            top = int(unsure[likeliest[len(likeliest) // 2]])
            found = settle(top)
            if found <= bar:
                stage = min(stage + 1, len(screens) - 1)
            level, unsure = max(level, found), unsure[unsure != top]
        return level

    every = np.arange(len(loads))
    if level <= 0 and len(loads):
        level = settle(len(loads) // 4)
    # A few samples first bring the level near the top, so that most loads need one run alone.
    # They are at golden-ratio steps, since a fixed stride can fall on the same place in every span.
    steps = np.arange(max(_SAMPLES, len(every) // 100)) * (5**0.5 - 1) / 2 % 1
    samples = np.unique((steps * len(every)).astype(np.int64))
    for batch in (samples, every) if len(every) > 3 * _SAMPLES else (every,):
        level = climb(batch[~known[batch]], max(level, 0.0))
    return np.where(known, demands, np.minimum(demands, level * (1 - 2 * TIE)))


def first_greatest(demands: Sequence[float] | Array) -> int:
    """The place of the first demand that ties with the greatest."""
    found = np.asarray(demands)
    greatest = found.max()
    return int(np.argmax(found >= greatest * (1 - TIE * np.sign(greatest))))


def leading_peaks(demands: Array, count: int) -> Indices:
    """The leading local maxima, greatest first; of equal ones, the leftmost."""
    padded = np.concatenate([[-np.inf], demands, [-np.inf]])
    peaks = np.flatnonzero((demands > padded[:-2]) & (demands >= padded[2:]))
    top = first_greatest(demands)
    peaks = peaks[np.argsort(-demands[peaks], kind="stable")]
    return np.concatenate([[top], peaks[peaks != top]])[:count]
