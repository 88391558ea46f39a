"""Spandrel walls: the hand calculation of docs/walls.md, their weight, and what is refused."""

import math

import numpy as np
import pytest
from helpers.whole_bridges import whole_bridge
from pytest import approx

from skewback.analysis import assess
from skewback.analysis.model.structure import structure_of
from skewback.analysis.profiles.layout import layout_of
from skewback.design import Design, InputError
from skewback.design.units import GRAVITY

SEMICIRCLE = {"span": 4, "rise": 2, "width": 6}


def walled(walls=(), **changes):
    """Its walls are 3 m tall at the springings, and the fill presses on them with K = 1/3."""
    walls = None if walls is None else {"surcharge": 12} | dict(walls)
    return whole_bridge(**{"arch": SEMICIRCLE, "walls": walls, "abutment": None, "stones": None} | changes)


def walls_of(*walls, **changes):
    return structure_of(walled(*walls, **changes)).walls


def test_the_thickness_agrees_with_the_hand_calculation():
    walls = walls_of()
    assert (walls.height, walls.pressure_coefficient) == approx((3, 1 / 3))
    least = math.sqrt((2 * 45 - 1.92) / 36)
    assert walls.sized
    assert walls.thickness == math.ceil(100 * least) / 100 == 1.57
    assert walls.overturning_factor == approx((36 * 1.57**2 + 1.92) / 45)
    assert walls.sliding_factor == approx(0.6 * (72 * 1.57 + 9.6) / 39)


def test_on_smooth_beds_sliding_sets_the_thickness():
    least = (1.5 * 39 / 0.4 - 9.6) / 72
    assert walls_of(masonry={"friction": 0.4}).thickness == math.ceil(100 * least) / 100 == 1.90


def test_a_stepped_wall_is_steadied_by_the_fill_on_its_steps():
    walls = walls_of({"thickness": 1, "batter": 0.2}, stones={"supports": True, "course_height": 1.5})
    assert walls.foot_thickness == approx(1.3)
    stone = 24 * 1.5 * (1 + 1.3**2) / 2
    fill = 18 * 1.5 * 0.3 * 1.15
    assert walls.overturning_factor == approx((stone + fill + 1.92) / 45)


def test_a_wall_slides_at_the_top_of_the_backing_where_less_weight_holds_it():
    walls = walls_of({"thickness": 1}, fill={"backing": {"height": 2, "unit_weight": 22}})
    assert walls.sliding_factor == approx(0.6 * (24 + 9.6) / (3 + 4))
    assert walls.overturning_factor == approx((36 + 1.92) / (3 * (2 + 1 / 3) + 4 * 2.5))


def test_beside_a_saddle_the_wall_still_tips_about_the_old_ring():
    saddle = {"type": "saddle", "thickness": 0.3, "unit_weight": 24, "bonded": True, "seated": True}
    old = walls_of({"thickness": 1}, arch={"rise": 1.2})
    walls = walls_of({"thickness": 1}, arch={"rise": 1.2}, measures=[saddle])
    height, pressed = old.height, walls.section.retained
    assert walls.height == height > pressed + 0.1
    tipping = 3 * pressed**2 * (height - 2 * pressed / 3) + 4 * pressed * (height - pressed / 2)
    assert walls.overturning_factor == approx((12 * height + 1.92) / tipping)


def test_a_slab_that_is_heavier_than_the_fill_adds_to_the_surcharge():
    slabbed = walls_of({"thickness": 1}, measures=[{"type": "slab", "thickness": 0.3, "unit_weight": 25}])
    stated = walls_of({"thickness": 1, "surcharge": 12 + 0.3 * (25 - 18)})
    assert slabbed.overturning_factor == approx(stated.overturning_factor)


def test_traffic_is_spread_over_a_lane_and_along_the_wall():
    tandem = {"axles": [100, 100], "spacing": [1.2], "factor": 1.35}
    assert walls_of({"surcharge": None}, loads=[tandem]).surcharge == approx(1.35 * 200 / (3 * (1.2 + 3)))


def test_a_bogie_that_lifts_off_presses_harder_on_a_low_wall():
    low = {"arch": {"span": 2, "rise": 0.3, "thickness": 0.3, "width": 6}, "fill": {"cover": 0.3}}
    lifted = walls_of({"surcharge": None}, loads=[{"vehicle": "CS454-double"}], **low)
    level = walls_of({"surcharge": None}, loads=[{"vehicle": "CS454-double", "lift_off": False}], **low)
    assert lifted.surcharge == approx(1.5 * 10 * GRAVITY / (3 * lifted.height))
    assert level.surcharge == approx(10 * GRAVITY / (3 * level.height))


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ({"track": {}}, (2.16 / (math.sqrt(8) - 0.2) + 0.73) / 3),
        ({"track": {"dynamic": 1.3, "tracks": 2, "centres": 2.8}}, 1.3 / 2.8),
        ({"carriageway": {"width": 5}}, 1 / 2.5),
        ({"carriageway": {"width": 5, "lanes": 1}}, 1 / 3),
    ],
)
def test_the_surcharge_takes_the_dynamic_factor_and_the_lane_of_the_way(way, expected):
    assert walls_of({"surcharge": None}, loads=[{"axles": [300]}], **way).surcharge == approx(100 * expected)


@pytest.mark.parametrize(
    "strip",
    [
        {"arch.effective_width": 3},
        {"arch.effective_width": "3.3 m + fill"},
        {"loads.1.effective_width": 3},
        {"carriageway": {"width": 5}},
    ],
)
def test_the_strip_under_the_wheels_is_also_tried_as_if_there_were_no_walls(strip):
    tables = {"loads": [{"axles": [100]}, {"acceleration": 0.1}], "factors": {"fill": [0.9, 1.2]}}
    design = walled(fill={"earth_pressure": "active"}, **tables).replace(strip)
    structure = structure_of(design)
    bare = structure_of(design.replace({"walls": None}))
    apart = [system for factors, system in structure.factored() if factors["walls"] == 0]
    for system, (_, expected) in zip(apart, bare.factored(), strict=True):
        assert system.dead == approx(expected.dead)
        assert structure.inertia_of(system) == approx(bare.inertia_of(expected))


@pytest.mark.parametrize(
    "strip", [{"loads.effective_width": 3}, {"carriageway": {"width": 5, "cracks": [1]}}]
)
def test_walls_do_not_steady_a_strip_that_is_dug_out(strip):
    def dug_out(design):
        return next(check.value for check in assess(design).checks if "dug out" in check.name)

    backing = {"type": "backing", "height": 1.2, "unit_weight": 22}
    arch = {"rise": 1.5, "width": 6, "voussoirs": 15}
    whole = walled({"thickness": 1.6}, arch=arch, loads=[{"axles": [100]}], measures=[backing])
    bare = dug_out(whole.replace({"walls": None}))
    assert dug_out(whole) > 1.5 * bare
    assert dug_out(whole.replace(strip)) == approx(bare)


def test_two_designs_do_not_share_the_traffic_on_their_walls():
    heavy = walled({"surcharge": None}, loads=[{"axles": [300]}])
    Design.model_validate(heavy.to_data() | {"loads": [{"axles": [30]}], "walls": heavy.walls})
    assert structure_of(heavy).walls.surcharge == approx(300 / 9)


def test_a_sized_bridge_is_not_mistaken_for_one_whose_walls_had_other_traffic():
    loaded = walled({"surcharge": None}, abutment={"width": None}, loads=[{"axles": [300]}])
    closed = assess(loaded.model_copy(update={"loads": ()}))
    assert closed.walls.surcharge == approx(300 / 9)
    assert assess(loaded.replace({"loads": []})).walls.surcharge == 0


def test_the_walls_weigh_in_place_of_fill():
    with_walls = structure_of(walled({"thickness": 1.5}))
    without = structure_of(walled(None))
    walls = 2 * 1.5 * (5 * 3 - math.pi * 2.5**2 / 2)
    parapets = 2 * 5 * 1.0 * 0.4
    assert with_walls.masonry_volume - without.masonry_volume == approx(walls + parapets, rel=1e-3)
    heavier = assess(with_walls.design).dead.weight - assess(without.design).dead.weight
    assert heavier == approx((24 - 18) * walls + 24 * parapets, rel=1e-3)


def test_a_wall_too_thin_fails_and_names_the_cure():
    thin = assess(walled({"thickness": 1.56}))
    assert [c.name for c in thin.checks if not c.passes] == ["Spandrel walls: factor against overturning"]
    assert not thin.passes
    assert any(note.startswith("walls.thickness") and "at least 1.57 m" in note for note in thin.warnings)
    enough = assess(walled({"thickness": 1.57}))
    assert enough.passes
    assert all(words in " ".join(enough.not_checked) for words in ("Impact on a parapet", "Wing walls"))


@pytest.mark.parametrize(
    ("walls", "changes", "key", "cure"),
    [
        ({"parapet": {"height": 1, "thickness": 7}}, {}, "walls.parapet.thickness", "make it thinner"),
        ({"thickness": 0.3}, {}, "walls.parapet.thickness", "overhangs"),
        ({"thickness": 3.5}, {}, "walls.thickness", "make it thinner"),
        ({}, {"track": {"offset": 2}}, "walls.parapet.thickness", "beside the track"),
        ({}, {"fill": None}, "walls", "add that table"),
        ({"sliding_factor": 2}, {"masonry": {"friction": None}}, "masonry.friction", "add it"),
    ],
)
def test_walls_that_cannot_be_built_are_refused(walls, changes, key, cure):
    with pytest.raises(InputError, match=cure) as caught:
        walled(walls, **changes)
    assert caught.value.key == key


def villarceau_soffit(**changes):
    arch = {"shape": "villarceau", "span": 8, "rise": 2, "width": 8}
    design = walled({"surcharge": None}, arch=arch, loads=[{"axles": [250]}], **changes)
    return layout_of(design).rings[0].inner


def test_a_villarceau_ring_follows_the_walls_that_its_track_needs():
    beside_a_road = villarceau_soffit()
    beside_tracks = villarceau_soffit(track={"tracks": 2, "centres": 2.8})
    assert not np.array_equal(beside_a_road, beside_tracks)


def test_no_wall_steadies_the_widening_of_an_abutment():
    def gain(walls):
        tables = {"abutment": {"height": 1.5, "width": 2.5}}
        wider = [{"type": "wider-abutments", "width": 0.8}]
        before, after = (structure_of(walled(walls, **tables, measures=each)) for each in ([], wider))
        return after.system.weight - before.system.weight, after.masonry_volume - before.masonry_volume

    assert gain({"thickness": 1.6}) == approx(gain(None))
    assert gain(None)[1] == approx(2 * 0.8 * 1.5 * 6)
