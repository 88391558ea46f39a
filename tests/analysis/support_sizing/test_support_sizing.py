"""Required widths, judged by `assess`."""

import pytest
from helpers.supports import ARCH, SHORT, bridge

from skewback.analysis.assessment.screening import screen
from skewback.analysis.support_sizing.size_supports import size_supports
from skewback.analysis.support_sizing.sizing import with_widths
from skewback.design import InputError

LOW, TALL = {"height": 3}, {"height": 25}
BARE = {"fill": None, "loads": None, "arch.rise": 5, "arch.thickness": 1.5}
BRIDGES = {
    "abutments": (1, {"abutment": LOW}, "overturning"),
    "bare semicircle": (1, BARE | {"abutment": {"height": 4}}, "overturning"),
    "base sliding": (1, {"abutment": LOW | {"base_friction": 0.3}}, "base sliding"),
    "bed sliding": (1, {"abutment": LOW, "masonry.friction": 0.4}, "sliding"),
    "bearing": (1, {"abutment": LOW | {"bearing_pressure": 250}}, "bearing pressure"),
    "crushing": (2, {"pier": {"height": 60}, "masonry.strength": 1.6, "arch.thickness": 0.9}, "crushing"),
    "earth and water": (
        1,
        {"abutment": {"height": 5, "batter": 0.1, "water_level": -1}, "fill.friction_angle": 35},
        "overturning",
    ),
    "dispersed train": (
        1,
        {"abutment": LOW, "fill.dispersal": 30, "loads": [{"axles": [30, 50], "spacing": [1.5]}]},
        "overturning",
    ),
    "earthquake": (1, {"abutment": LOW, "loads": [{"acceleration": 0.1}]}, "overturning"),
    "uniform load": ([ARCH, SHORT], {"pier": {"height": 8}, "loads": [{"uniform": 10}]}, "overturning"),
    "a table each": (
        [SHORT, ARCH, SHORT],
        {"pier": [{"height": 8}, {"height": 12}], "abutment": LOW, "arch.voussoirs": 8},
        "overturning",
    ),
    "stated too wide": (2, {"pier": TALL | {"width": 3}, "abutment": LOW | {"width": 12}}, "overturning"),
    "stated too thin": (2, {"pier": TALL | {"width": 0.96}, "abutment": LOW}, "overturning"),
}


def required(design, result):
    tables = (("pier", design.piers, result.piers), ("abutment", design.abutments, result.abutments))
    return {
        f"{kind}.{index + 1}.width": found[index].required_width
        for kind, stated, found in tables
        for index in range(len(stated))
    }


@pytest.mark.parametrize("name", BRIDGES)
def test_the_required_width_passes_and_two_per_cent_less_fails(name):
    spans, changes, governs = BRIDGES[name]
    design = bridge(spans, changes)
    result = size_supports(design)
    assert result.passes == (name != "stated too thin")
    assert {support.governs for support in (*result.piers, *result.abutments)} == {governs}
    widths = required(design, result)
    built = design.replace(widths)
    assert screen(built).passes
    for key, width in widths.items():
        assert not screen(built.replace({key: 0.98 * width})).passes, key


def test_construction_can_govern_since_no_earth_then_helps():
    design = bridge(1, {"fill.friction_angle": 30, "arch.thickness": 0.8}, abutment=LOW)
    staged = design.replace({"construction": {"lifts": 2}})
    finished, building = (size_supports(d).abutments[0] for d in (design, staged))
    assert building.required_width > finished.required_width
    assert "construction" in building.reason
    assert screen(staged).passes
    assert not screen(staged.replace({"abutment.width": 0.98 * building.required_width})).passes


def test_a_low_pier_is_as_narrow_as_its_springings_allow():
    pier = size_supports(bridge(2, pier=LOW)).piers[0]
    assert (pier.governs, pier.required_width) == ("springings", pytest.approx(2 * 0.6 * 0.8))


def test_one_span_with_a_pier_is_taken_as_two():
    one, two = (size_supports(bridge(spans, pier=TALL)).piers[0] for spans in (1, 2))
    assert one == two
    assert with_widths(bridge(pier=TALL, abutment=LOW)).piers[0].width is None


def test_stated_widths_are_kept_and_sized_ones_count_as_masonry():
    design = bridge(2, pier=TALL | {"width": 2}, abutment=LOW)
    sized = with_widths(design)
    assert sized.piers[0].width == 2
    assert screen(design).masonry_volume > 50 + 6 * sized.abutments[0].width
    assert design.replace({"abutment.width": sized.abutments[0].width}).to_data() == sized.to_data()


def test_a_flat_ring_pays_for_its_thrust():
    flat, steep = (bridge(1, {"arch.rise": rise}, abutment={"height": 4}) for rise in (1.5, 2.5))
    assert screen(flat.replace({"abutment": None})).masonry_volume < screen(bridge()).masonry_volume
    assert screen(flat).masonry_volume > screen(steep).masonry_volume


def test_a_support_for_which_no_width_works_is_named():
    design = bridge(3, pier=[LOW, LOW | {"bearing_pressure": 60}])
    with pytest.raises(InputError, match=r"no width works for pier 2.*bearing_pressure") as raised:
        size_supports(design)
    assert raised.value.key == "pier.2"


def test_a_ring_that_fails_is_not_blamed_on_its_supports():
    design = bridge(1, {"arch.thickness": 0.4}, abutment=LOW)
    result = size_supports(design)
    assert not result.passes
    assert (result.abutments[0].required_width, result.abutments[0].governs) == (None, "ring")
    rigid = screen(design.replace({"abutment": None})).geometric_factor
    assert screen(design).geometric_factor == pytest.approx(rigid, rel=2e-4)


def test_checks_are_listed_until_their_input_is_given():
    design = bridge(abutment=LOW | {"width": 5})
    given = {
        "abutment.base_friction": 0.6,
        "abutment.bearing_pressure": 900,
        "abutment.water_level": -2,
        "fill.friction_angle": 30,
        "masonry.friction": 0.7,
        "masonry.strength": 10,
    }
    before, after = (
        " ".join(size_supports(d).abutments[0].not_checked) for d in (design, design.replace(given))
    )
    assert all(key in before and key not in after for key in given)


def test_a_level_in_millimetres_is_refused_here_too():
    with pytest.raises(InputError, match="write millimetres"):
        size_supports(bridge(changes={"fill.cover": 500}, pier=LOW))


@pytest.mark.parametrize(("spread", "passes"), [(0.01, True), (0.9, False)])
def test_movement_counts_beside_a_pier(spread, passes):
    result = size_supports(bridge(pier=LOW, movement={"spread": spread}))
    assert result.passes == passes and any("[movement]" in note for note in result.assumptions)
