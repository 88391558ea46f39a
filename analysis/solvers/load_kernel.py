"""The sums over a `LoadSet` that a search makes thousands of times."""

import numpy as np

from ...geometry.arrays import Array, Indices, Mask
from .compiled import compiled


@compiled
def works(starts: Indices, blocks: Indices, actions: Array, twists: Array) -> Array:
    """The work of each load on a mechanism."""
    found = np.empty(len(starts) - 1)
    for load in range(len(found)):
        work = 0.0
        for at in range(starts[load], starts[load + 1]):
            for k in range(3):
                work += actions[at, k] * twists[blocks[at], k]
        found[load] = work
    return found


@compiled
def add(starts: Indices, blocks: Indices, actions: Array, chosen: Mask, total: Array) -> None:
    """Add the chosen loads to the wrenches in `total`."""
    for load in range(len(chosen)):
        if chosen[load]:
            for at in range(starts[load], starts[load + 1]):
                for k in range(3):
                    total[blocks[at], k] += actions[at, k]


@compiled
def sums_of_runs(
    starts: Indices, blocks: Indices, actions: Array, weights: Array, firsts: Indices, stops: Indices
) -> tuple[Indices, Indices, Array]:
    """The starts, blocks and actions of new loads, each with one entry for each block that it touches.

    New load i is the weighted sum of the loads from `firsts[i]` up to `stops[i]`.
    """
    count = 0
    for block in blocks:
        count = max(count, block + 1)
    most = 0
    for run in range(len(firsts)):
        most += min(starts[stops[run]] - starts[firsts[run]], count)
    new_starts = np.zeros(len(firsts) + 1, np.int64)
    new_blocks = np.empty(most, np.int64)
    sums = np.zeros((most, 3))
    latest_entry = np.full(count, -1, np.int64)
    used = 0
    for run in range(len(firsts)):
        for load in range(firsts[run], stops[run]):
            for at in range(starts[load], starts[load + 1]):
                block = blocks[at]
                if latest_entry[block] < new_starts[run]:
                    latest_entry[block] = used
                    new_blocks[used] = block
                    used += 1
                for k in range(3):
                    sums[latest_entry[block], k] += weights[load] * actions[at, k]
        new_starts[run + 1] = used
    return new_starts, new_blocks[:used], sums[:used]
