"""Supports and walls in courses: no sliver, no overlap, and the beds that are analysed."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from helpers.whole_bridges import (
    assert_no_overlap,
    assert_no_sliver,
    assert_volume_is_the_analysed_one,
    random_bridge,
    whole_bridge,
)
from pytest import approx

from skewback.analysis import size_supports
from skewback.analysis.model.structure import structure_of
from skewback.design import InputError, from_data, load
from skewback.outputs.fabrication.stones.marks import cut_stones
from skewback.outputs.fabrication.tables.schedule import schedule_rows
from skewback.outputs.fabrication.tables.sizes import sawn_block

DATA = Path(__file__).parents[2] / "data"


def assert_sound(work):
    assert_no_sliver(work)
    assert_no_overlap(work)
    assert_volume_is_the_analysed_one(work)


@pytest.mark.parametrize("seed", range(8))
def test_a_random_bridge_is_cut_soundly(seed):
    assert_sound(cut_stones(from_data(random_bridge(seed))))


@pytest.mark.parametrize("supports", [False, True])
def test_a_battered_pier_keeps_no_knife_edge_or_fin_round_its_skewbacks(supports):
    data = load(DATA / "faults/battered-pier.toml").to_data()
    data["stones"]["supports"] = supports
    work = cut_stones(from_data(data))
    assert_sound(work)
    if not supports:
        (pier,) = (region.polygon for region in work.fabric.regions if region.name == "Pier 1")
        assert pier.buffer(-0.3).buffer(0.301, join_style="mitre").contains(pier)


@pytest.mark.parametrize("beds", ["level", "inclined"])
def test_the_stones_under_a_skewback_lie_between_the_beds_that_are_analysed(beds):
    work = cut_stones(whole_bridge(abutment={"height": 2.5, "batter": 0.1, "beds": beds}))
    structure = structure_of(work.design)
    contacts = structure.system.contacts
    first = next(part.start for part in structure.parts if part.name == "left abutment")
    under = [c for c in work.courses if c.part == "left abutment" and c.number < work.fabric.shapes[0].cut]
    assert len({course.number for course in under}) >= 4
    for course in under:
        for row, side in ((first + course.number - 1, 1), (first + course.number, -1)):
            clear = side * (course.placed.points - contacts.middle[row]) @ contacts.normal[row]
            assert clear.min() == approx(0.005, abs=1e-6)  # half a joint


def test_inclined_beds_are_offered_where_sliding_governs_and_need_less_stone():
    def abutment(beds):
        keys = {"width": None, "beds": beds}
        flat = whole_bridge(arch={"rise": 1}, masonry={"friction": 0.4}, walls=None, abutment=keys)
        return size_supports(flat).abutments[0]

    level = abutment("level")
    assert level.governs == "sliding"
    assert 'abutment.beds = "inclined"' in level.reason
    assert abutment("inclined").required_width < level.required_width


def test_upright_joints_break_from_course_to_course():
    work = cut_stones(whole_bridge(abutment={"height": 2.5}))
    along = defaultdict(lambda: defaultdict(list))
    for course in work.courses:
        if course.role == "parapet" or (course.role == "abutment" and course.number <= 4):
            along[course.part][course.number].append(course)
    assert len(along) == 3
    for courses in along.values():
        for pair in pairwise(courses.values()):
            joints = [[row.placed.points[:, 0].min() for row in rows[1:]] for rows in pair]
            assert np.abs(np.subtract.outer(*joints)).min() > 0.25
            if pair[0][0].role == "abutment":
                across = [[start for start, _ in rows[0].stones[1:]] for rows in pair]
                assert np.abs(np.subtract.outer(*across)).min() > 0.25


def test_every_stone_keeps_to_the_limits_and_follows_those_that_it_stands_on():
    limits = {"max_mass": 600, "max_size": 1.2, "saw_allowance": 0.02}
    work = cut_stones(whole_bridge(arch={"voussoirs": None}, stones=limits))
    assert max(mark.mass for mark in work.marks) <= 600
    assert max(sawn_block(work.design, mark).sides.max() for mark in work.marks) <= 1.2 + 1e-9
    roles = list(dict.fromkeys(stone.mark.role for stone in work.stones if stone.mark.role != "keystone"))
    assert roles == ["abutment", "skewback", "voussoir", "wall", "parapet"]
    laid = defaultdict(list)
    for course in (course for course in work.courses if course.part):
        laid[course.part].append(course.number)
    assert all(numbers == sorted(numbers) for numbers in laid.values())
    assert len({stone.name for stone in work.stones}) == len(work.stones)


@pytest.mark.parametrize(
    ("changes", "key", "cure"),
    [
        ({"stones": {"max_mass": 300, "skewback_margin": 1}}, "stones.max_mass", "skewbacks too thin"),
        ({"stones": {"max_mass": 600, "course_height": 2}}, "stones.max_mass", "raise it"),
        ({"stones": {"max_size": 0.5}}, "stones.max_size", "raise it"),
        ({"stones": {"course_height": 0.06, "length": 0.1}}, "stones.course_height", "the most is 50,000"),
        ({"stones": {"tolerance": 0.02}}, "stones.tolerance", "within half"),
        ({"walls": {"parapet": {"height": 1, "thickness": 0.01}}}, "walls.parapet.thickness", "at least"),
        ({"walls": {"parapet": {"height": 0.05, "thickness": 0.4}}}, "walls.parapet.height", "at least"),
        ({"stones": {"skewback_margin": 0.02}}, "stones.skewback_margin", "at least 75 mm"),
        ({"abutment": {"height": 0}}, "abutment.height", "make it at least"),
        ({"abutment": None, "walls": None}, "stones.supports", "has nothing to cut"),
    ],
)
def test_stones_that_cannot_be_cut_name_the_key_and_the_cure(changes, key, cure):
    with pytest.raises(InputError, match=cure) as caught:
        cut_stones(whole_bridge(**changes))
    assert caught.value.key == key


def test_a_file_with_none_of_the_new_keys_keeps_the_schedule_of_the_first_release():
    *rows, total = schedule_rows(cut_stones(load(DATA / "first-release/designs/stone-arch.toml")))
    assert (len(rows), total[2]) == (23, 104)
    assert total[-4:] == approx([10.47, 25623.4, 12.3085, 1.83852], rel=1e-5)


@pytest.mark.parametrize("height", [0.7, 1.15, 1.9])
def test_steps_are_analysed_as_they_lie_in_backing_and_under_stepped_walls(height):
    design = whole_bridge(
        stones={"extrados": "stepped"},
        walls={"batter": 0.25},
        fill={"backing": {"height": height, "unit_weight": 21}},
    )
    assert_volume_is_the_analysed_one(cut_stones(design))


@pytest.mark.parametrize("abutment", [{"batter": 0.2}, None])
@pytest.mark.parametrize("kind", ["saddle", "lining"])
@pytest.mark.parametrize("seated", [True, False])
def test_walls_are_analysed_where_they_stood_before_a_layer_was_added(abutment, kind, seated):
    layer = {"type": kind, "thickness": 0.45, "unit_weight": 24, "bonded": True, "seated": seated}
    design = whole_bridge(
        abutment=abutment, walls={"thickness": 1.0}, stones={"supports": None}, measures=[layer]
    )
    assert_volume_is_the_analysed_one(cut_stones(design))
