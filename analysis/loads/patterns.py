"""Patterns of distributed load: those from which a search starts, and those next to one that it has found."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from ...geometry.arrays import Indices, Mask
from .axle_search import Trial
from .traffic import Traffic

_PATCHES = 10
# The end of a loaded length is moved to each joint and each step within its reach, in shares of a span.
_STEP, _REACH = 1 / 50, 1 / 4
_MOST_JOINTS = 60
# And to every cell this near.
_CLOSE = 6
# Patterns that differ in no more cells than this lead to the same peak.
_SAME_WITHIN = 8


def seed_patterns(traffic: Traffic) -> list[list[Mask]]:
    """Groups that tend to start different mechanisms.

    They load whole spans, or a span's left, middle, right or both haunches, up to a springing or short of it.
    """
    middles = (traffic.cells[:-1] + traffic.cells[1:]) / 2
    spans = traffic.structure.layout.spans
    count = _PATCHES if len(spans) == 1 else _PATCHES // 2
    groups: defaultdict[tuple[str, bool], list[Mask]] = defaultdict(list)
    wholes = []
    for span in spans:
        x = span.ring.extrados[..., 0]
        beyond = middles > np.linspace(x.min(), x.max(), count + 1)[:, None]
        for first, last in combinations(range(count + 1), 2):
            patch, offset = beyond[first] & ~beyond[last], (first + last - count) / (2 * count)
            side = "middle" if abs(offset) <= 0.1 else "right" if offset > 0 else "left"
            groups[side, first == 0 or last == count].append(patch)
            if 2 * last < count:
                groups["haunches", first == 0].append(patch | (beyond[count - last] & ~beyond[count - first]))
        wholes.append(beyond[0] & ~beyond[-1])
    alternate = [np.any(wholes[first::2], axis=0) for first in (0, 1)] if len(spans) > 1 else []
    return [*groups.values(), [*alternate, np.ones(len(middles), bool)]]


def end_moves(traffic: Traffic, pattern: Mask) -> tuple[Indices, Indices]:
    """Ranges of cells, each of which moves one end of a loaded length if it is switched on or off.

    They are in the order of the places to which each end goes.
    """
    cells, breaks = traffic.cells, traffic.deck.breaks
    joints = breaks[:: max(len(breaks) // (_MOST_JOINTS * len(traffic.structure.barrels)), 1)]
    steps = np.arange(cells[0], cells[-1], _STEP * traffic.span)
    turns = np.flatnonzero(np.diff(pattern)) + 1
    close = turns[:, None] + np.arange(-_CLOSE, _CLOSE + 1)
    stations = np.union1d(np.searchsorted(cells, np.concatenate([joints, steps])), close)
    ends = [0, *turns.tolist(), len(pattern)]
    reach = _REACH * traffic.span
    starts: list[int] = []
    stops: list[int] = []
    for first, last in pairwise(ends):
        inside = stations[(stations > first) & (stations < last)]
        if first > 0 or pattern[first]:
            near = inside[cells[inside] < cells[first] + reach].tolist()
            starts += [first] * len(near)
            stops += near
        if cells[last] - cells[first] < reach:
            starts.append(first)
            stops.append(last)
        if last < len(pattern) or pattern[first]:
            near = inside[cells[inside] > cells[last] - reach].tolist()
            starts += near
            stops += [last] * len(near)
    return np.array(starts, np.int64), np.array(stops, np.int64)


def shifted_ends(pattern: Mask, step: int) -> Iterator[Mask]:
    """The pattern with each end of each loaded length in turn moved by `step` cells, out and in."""
    for end in np.flatnonzero(np.diff(pattern, prepend=False, append=False)).tolist():
        for cells, copied in ((slice(max(end - step, 0), end), end), (slice(end, end + step), end - 1)):
            shifted = pattern.copy()
            shifted[cells] = 0 <= copied < len(pattern) and pattern[copied]
            if shifted.any() and (shifted != pattern).any():
                yield shifted


def distinct(trials: list[Trial]) -> list[Trial]:
    """Without those whose pattern is within a few cells of an earlier one's."""
    kept: list[Trial] = []
    seen: list[int] = []
    for trial in trials:
        assert trial.pattern is not None
        bits = int.from_bytes(np.packbits(trial.pattern).tobytes())
        if all((bits ^ other).bit_count() > _SAME_WITHIN for other in seen):
            kept.append(trial)
            seen.append(bits)
    return kept
