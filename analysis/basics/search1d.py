"""Searches along one number, in as few trials as possible.

Where trials are cheap and give only yes or no, use `bisect.bisect_left` on a range, with a `key`.
"""

import math
from collections.abc import Callable, Iterable

# After this many trials, every other one halves the bracket or doubles the width.
_PATIENCE = 8
# The shares by which a hint that fails is first raised, and by which one that passes is lowered at most.
_RISE, _DROP = 0.02, 0.15
# A peak lower than this share of the greatest is not worth narrowing.
_LEADING = 0.85

_Point = tuple[int, float]


def root(
    function: Callable[[float], float],
    low: float,
    high: float,
    *,
    absolute: float = 1e-300,
    relative: float = 1e-15,
) -> float:
    """Where `function` is zero, by Brent's method, within the sum of the two tolerances.

    Raises `ValueError` unless it has opposite signs at `low` and `high`.
    """
    from scipy.optimize import brentq  # it takes half a second to import

    return float(brentq(function, low, high, xtol=absolute, rtol=relative, maxiter=200))


def bracket(
    reached: Callable[[float], bool], low: float, high: float, limit: float, growth: float = 2.0
) -> tuple[float, float] | None:
    """Grow `high` until it has `reached`, and return the last value that had not, and the first that has.

    `low` is taken not to have. Returns None if even `limit` has not.
    """
    high = min(high, limit)
    while not reached(high):
        if high >= limit:
            return None
        low = high
        high = min(growth * high, limit)
    return low, high


def climb_to_zero(
    value: Callable[[float], float], low: float, middle: float, high: float, relative: float
) -> float:
    """Narrow a peak at `middle` until its value is no longer negative, and return the best place found.

    The three places are positive, and are halved in ratio until they agree within `relative`.
    """
    while high / low > 1 + relative and value(middle) < 0:
        further = high if high / middle > middle / low else low
        probe = math.sqrt(middle * further)
        if value(probe) > value(middle):
            probe, middle = middle, probe
        if probe > middle:
            high = probe
        else:
            low = probe
    return middle


def last_passing(spare: Callable[[int], float], good: int, bad: int) -> int:
    """Going from `good` towards `bad`, a whole number with spare(n) ≥ 0 whose next has not.

    It is found by false position, halving whenever that stalls.
    """
    start = good
    halve = False
    while (gap := abs(good - bad)) > 1:
        share = 0.5 if halve else spare(good) / (spare(good) - spare(bad))
        stride = min(max(int(share * gap), 1), gap - 1)
        trial = good + int(math.copysign(stride, bad - good))
        if spare(trial) >= 0:
            good = trial
        else:
            bad = trial
        halve = not halve and abs(good - bad) > gap / 2 and abs(trial - start) > 1
    return good


def least_passing(
    shortfall: Callable[[int], float], low: int, high: int, hint: int | None = None, fall: float = 0.0
) -> int | None:
    """The least n from `low` to `high` with shortfall(n) ≤ 0, or None.

    `hint` is an earlier answer, and `fall` what the shortfall lost in a step there.

    With no hint the search comes from the narrow side. The shortfall falls smoothly there, whereas on the
    wide side a ring at its own limit holds it level, and a very wide base can fail again by its eccentric
    load.
    """
    failed: list[_Point] = []
    passed: list[_Point] = []
    passes_in_a_row = 0
    trial = low if hint is None else min(max(hint, low), high)
    while True:
        value = shortfall(trial)
        (passed if value <= 0 else failed).append((trial, value))
        passes_in_a_row = passes_in_a_row + 1 if value <= 0 else 0
        below = failed[-1][0] if failed else low - 1
        above = passed[-1][0] if passed else high + 1
        if passed and above == below + 1:
            return above
        if below == high:  # a stride by `fall` may have passed over every width that works
            return least_passing(shortfall, low, high, hint) if fall else None
        count = len(failed) + len(passed)
        if count > _PATIENCE and count % 2 == 0:
            guess = (below + above) / 2 if passed else 2.0 * below
        elif failed and passed:
            guess = _guess_between(failed, passed, stalled=passes_in_a_row > 1)
        elif passed:
            guess = _guess_below(passed)
        elif count == 1 and hint is not None and not fall:
            guess = (1 + _RISE) * trial
        else:
            guess = min(2.0 * below, _crossing_after(failed, fall))
        trial = min(max(math.ceil(guess), below + 1), above - 1)


def _guess_below(passed: list[_Point]) -> float:
    """Where nothing has failed yet. The next below a hint goes first, since the hint is often right."""
    above = passed[-1][0]
    if len(passed) == 1:
        return above - 1.0
    least = above * (1 - _DROP) ** (len(passed) - 1)
    crossing = _crossing(passed[-1], passed[-2])
    return crossing if least < crossing <= above else least


def _guess_between(failed: list[_Point], passed: list[_Point], stalled: bool) -> float:
    """Where the last two failures point, or else the last two passes, or else one of each.

    Once the passes have `stalled`, the line across would creep along a level shortfall, so the gap is halved.
    """
    below = failed[-1][0]
    above = passed[-1][0]
    lines = [failed[-2:], passed[:-3:-1]]
    if not stalled:
        lines.append([failed[-1], passed[-1]])
    crossings = (_crossing(*line) for line in lines if len(line) == 2)
    return next((guess for guess in crossings if below < guess <= above), (below + above) / 2)


def _crossing_after(failed: list[_Point], fall: float) -> float:
    """Where the last two failures point. If they point nowhere, where the last would at `fall` a step."""
    crossing = _crossing(failed[-2], failed[-1]) if len(failed) > 1 else math.inf
    if math.isinf(crossing) and fall and len(failed) <= _PATIENCE // 2:
        place, value = failed[-1]
        return place + value / fall
    return crossing


def _crossing(left: _Point, right: _Point) -> float:
    """Where the line through two points falls through zero; infinite if it does not."""
    first, before = left
    second, after = right
    if not math.inf > before > after:
        return math.inf
    return second + after * (second - first) / (before - after)


def peak_station(value: Callable[[int], float], first: Iterable[int]) -> int:
    """Try the stations `first`, then halve the gaps beside each leading peak until none is left."""
    found = {station: value(station) for station in first}
    while True:
        tried, bar = sorted(found), _LEADING * max(found.values())
        beside = zip([tried[0], *tried[:-1]], tried, [*tried[1:], tried[-1]], strict=True)
        between = {
            (station + other) // 2
            for left, station, right in beside
            if found[station] >= max(bar, found[right]) and (left == station or found[station] > found[left])
            for other in (left, right)
        }
        if between <= found.keys():
            return max(tried, key=found.__getitem__)
        found |= {station: value(station) for station in sorted(between - found.keys())}
