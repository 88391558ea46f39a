"""The searches along one number."""

import math

import numpy as np
import pytest

from skewback.analysis.basics.search1d import (
    bracket,
    climb_to_zero,
    last_passing,
    least_passing,
    peak_station,
    root,
)


def test_a_bracket_holds_the_root():
    low, high = bracket(lambda x: x**3 > 1000.5, 0, 1, 100)
    assert (low, high) == (8, 16)
    assert root(lambda x: x**3 - 1000.5, low, high) == pytest.approx(1000.5 ** (1 / 3), rel=1e-14)


def test_a_bracket_tries_its_limit_and_nothing_beyond():
    assert bracket(lambda x: x >= 5, 0, 1, 5) == (4, 5)
    assert bracket(lambda x: x > 5, 0, 1, 5) is None


@pytest.mark.parametrize("top", [1e-6, -0.1])
def test_a_climb_finds_a_narrow_window_or_else_the_peak(top):
    assert climb_to_zero(lambda x: top - abs(x - 2.7), 1, 2, 4, 1e-8) == pytest.approx(2.7, abs=1e-6)


def test_the_last_passing_number_is_found_from_either_side():
    random = np.random.default_rng(2)
    for edge, power in zip(random.uniform(2, 999, 100), random.uniform(0.2, 5, 100), strict=True):
        assert last_passing(lambda n, e=edge, p=power: (n / e) ** p - 1, 1000, 1) == math.ceil(edge)
        assert last_passing(lambda n, e=edge, p=power: (e / n) ** p - 1, 1, 1000) == math.floor(edge)


def test_a_peak_between_stations_is_found_although_another_station_is_higher():
    def value(station):
        return max(1 - abs(station - 32) / 100, 1.1 - abs(station - 88) / 50)

    assert peak_station(value, range(0, 129, 16)) == 88


def test_the_first_passing_number_is_found_whatever_the_hint():
    random = np.random.default_rng(4)
    for _ in range(600):
        first, power = int(random.integers(1, 12000)), random.uniform(0.2, 3)
        level, cliff = random.choice([1e-9, 1.0]), random.uniform(0, first)
        tried = []

        def shortfall(n, first=first, power=power, level=level, cliff=cliff, tried=tried):
            tried.append(n)
            return math.inf if n < cliff else max(((first - 0.5) / n) ** power - 1, -level)

        hint = int(random.integers(1, 12000)) if random.random() < 0.5 else None
        fall = 10 ** random.uniform(-9, 0) if random.random() < 0.5 else 0.0
        found = least_passing(shortfall, 100, 10000, hint, fall)
        assert found == (max(first, 100) if first <= 10000 else None)
        assert len(set(tried)) <= 40


@pytest.mark.parametrize(("hint", "fall", "most"), [(5000, 0, 2), (5300, 0, 6), (4800, 0, 5), (4800, 1.6, 4)])
def test_a_near_hint_leaves_few_numbers_to_try(hint, fall, most):
    tried = []

    def shortfall(n):
        tried.append(n)
        return 8000 * (4999.5 / n - 1)

    assert least_passing(shortfall, 1000, 200_000, hint, fall) == 5000
    assert len(tried) <= most


def test_a_stride_does_not_pass_over_the_only_numbers_that_work():
    def shortfall(n):
        return max(5000 - n, n - 5600)

    assert least_passing(shortfall, 1000, 200_000, hint=4950, fall=1e-3) == 5000
