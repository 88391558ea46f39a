"""What a mason reads on the sheets of awkward bridges."""

import math

import ezdxf
import numpy as np
import pytest
import shapely
from helpers.whole_bridges import assert_legible, whole_bridge
from pytest import approx

from skewback.outputs.fabrication.arrangement.sheets import general_arrangement
from skewback.outputs.fabrication.picture import _Scene
from skewback.outputs.fabrication.sheets.cards import stone_cards
from skewback.outputs.fabrication.sheets.dxf import write_dxf
from skewback.outputs.fabrication.sheets.elevation import centring, elevation, on_a3
from skewback.outputs.fabrication.sheets.sheet import Stamp, title_block
from skewback.outputs.fabrication.stones.marks import cut_stones
from skewback.outputs.fabrication.tables.setting_out import soffit_sides

BARE = {"fill": None, "walls": None}
AWKWARD = {
    "horseshoe": BARE | {"arch": {"span": 4, "rise": 3.2, "thickness": 0.6}},
    "small": {
        "arch": {"span": 1.5, "rise": 0.5, "thickness": 0.2, "width": 1.5},
        "fill": {"cover": 0.2},
        "walls": {"parapet": {"height": 0.9, "thickness": 0.25}},
        "abutment": {"height": 0.6, "width": 0.8},
    },
    "stepped": BARE | {"arch": {"springing_step": -0.3}, "stones": {"extrados": "stepped"}},
    "lancet": BARE
    | {"arch": {"shape": "pointed", "rise": 7.2, "voussoirs": 8}, "abutment": None, "stones": None},
}


def setting_out(work):
    """The elevation and the centring of one span."""
    sides = soffit_sides(work.layout.spans[0].ring, work.fabric.rings[0], work.fabric.tolerance)
    return elevation(work, [np.concatenate(sides)], range(1)), centring(work, 0, sides)


@pytest.mark.parametrize("name", AWKWARD)
def test_no_line_runs_through_lettering(name):
    work = cut_stones(whole_bridge(**AWKWARD[name]))
    for sheet in (*map(on_a3, setting_out(work)), *general_arrangement(work), *stone_cards(work)):
        assert_legible(sheet)


def test_figures_that_are_moved_aside_are_moved_in_the_dxf_too(tmp_path):
    design = whole_bridge(**AWKWARD["horseshoe"])
    drawing, _ = setting_out(cut_stones(design))
    assert [each.text for each in drawing.dimensions if any(each.aside)] == ["600", "600"]
    write_dxf(tmp_path / "elevation.dxf", Stamp.of(design), "Elevation", [drawing])
    written = ezdxf.readfile(tmp_path / "elevation.dxf").query("DIMENSION")
    for entity, dimension in zip(written, drawing.dimensions, strict=True):
        (text,) = (part for part in entity.virtual_entities() if part.dxftype() == "MTEXT")
        label = dimension.label(drawing.lettering)
        assert text.text == label.text
        assert tuple(text.dxf.insert)[:2] == approx(1000 * label.at, abs=0.1)


def figures_and_words(design):
    """Every dimension of the general arrangement, and all its text."""
    drawings = [sheet.drawing for sheet in general_arrangement(cut_stones(design))]
    words = " ".join(label.text for drawing in drawings for label in drawing.labels)
    return {dimension.text for drawing in drawings for dimension in drawing.dimensions}, words


def test_a_section_and_the_soffit_are_measured_to_the_middle_of_each_joint():
    figures, _ = figures_and_words(whole_bridge(**BARE))
    # The abutment runs 1500 below the springing, and up to the outer end of the springing joint.
    assert f"{1500 + 500 * 1250 / 3250:.1f}" in figures
    assert f"{6500 * math.asin(3 / 3.25):.5g}" in figures


def test_the_soffit_of_a_flat_arch_is_as_long_as_its_span():
    design = whole_bridge(
        **BARE, abutment=None, stones={"supports": None}, arch={"shape": "flat", "rise": None}
    )
    figures, _ = figures_and_words(design)
    assert figures == {"6000", "4000", "500"}


def test_each_centre_names_its_courses_and_columns_have_a_level():
    columns = {"columns": [1, 5], "deck_level": 5, "deck_weight": 5, "column_thickness": 0.3}
    arch = {"shape": "pointed", "rise": 4}
    _, words = figures_and_words(whole_bridge(**BARE, arch=arch, spandrels=columns))
    radius = f"{1000 * (3**2 + 4**2) / 6:.1f}"
    assert f"Intrados radius {radius}, courses 1 to 5: centre C1 is at x {radius}, y 0" in words
    assert f"Intrados radius {radius}, courses 5 to 9: centre C2" in words
    assert "+5.000 top of columns" in words


@pytest.mark.parametrize("size", [(277, 16), (190, 12)])  # on a sheet, and on a template of A4
def test_a_title_block_makes_room_for_long_entries(size):
    entries = {
        "number": "RB-2031-STR-DR-00101-P02",
        "revision": "Revision C, for construction, 2nd issue",
        "date": "Thursday 24 December 2031",
        "by": "Małgorzata Żółć-Wiśniewska, stone yard",
        "checked": "The county bridge office, structures",
    }
    stamp = Stamp.of(whole_bridge(name="A bridge with a very long name. " * 6, drawings=entries))
    block = title_block(stamp, "General arrangement of span 12", "1:100 on A1", "123 of 456", size)
    assert {*entries.values(), "123 of 456", stamp.origin} <= {label.text for label in block.labels}
    rules = shapely.MultiLineString([stroke.points for stroke in block.strokes])
    assert not rules.intersects([label.room for label in block.labels]).any()


def test_the_card_of_a_pointed_keystone_names_its_faces_and_the_line_of_its_bevels():
    work = cut_stones(whole_bridge(**BARE, abutment=None, stones=None, arch={"shape": "pointed", "rise": 4}))
    card = next(sheet for sheet in stone_cards(work) if sheet.subject.endswith("K01"))
    words = " ".join(label.text for label in card.drawing.labels)
    assert (
        words.count("intrados: hollow, radius 4166.7") == words.count("extrados: round, radius 4666.7") == 2
    )
    assert "upper, from the straight line E–A" in words


def test_the_picture_draws_no_joint_across_a_curved_face():
    work = cut_stones(whole_bridge(**BARE, abutment=None, stones=None))
    outlined = [patch for patch in _Scene(work).patches() if patch.is_jointed]
    # Each of the nine stones shows its face, and at most its soffit and its back.
    assert 9 < len(outlined) <= 3 * 9


def test_the_levels_at_the_crown_are_taken_over_the_summit_of_the_soffit():
    # The ring thickens so fast that its extrados is highest on either side of the crown.
    arch = {"rise": 1, "thickness": {"crown": 0.4, "springing": 0.9}}
    fill = {"cover": None, "road_level": 2, "gradient": 0.05}
    stones = {"supports": None, "keystone_projection": 0.2}
    _, words = figures_and_words(whole_bridge(arch=arch, fill=fill, walls=None, abutment=None, stones=stones))
    assert "+1.400 extrados at crown" in words
    assert "+2.150 road at crown" in words
    turns = np.linspace(0, math.asin(3 / 5) / 9)
    highest = ((5.4 + 0.5 * turns / math.asin(3 / 5)) * np.cos(turns)).max() - 4
    assert f"{highest + 0.2:+.3f} top of keystone" in words


def test_the_mitre_of_a_tapered_ring_is_not_taken_for_the_radius_of_its_extrados():
    arch = {"shape": "pointed", "rise": 7, "voussoirs": 8, "thickness": {"crown": 0.4, "springing": 0.5}}
    _, words = figures_and_words(whole_bridge(**BARE, abutment=None, stones=None, arch=arch))
    assert "The extrados has no single radius" in words
    assert "Extrados radius" not in words


def test_the_picture_shows_the_top_of_a_parapet_and_none_of_its_beds():
    outlined = [patch for patch in _Scene(cut_stones(whole_bridge())).patches() if patch.is_jointed]
    levels = {round(patch.points[0, 2], 1) for patch in outlined if np.ptp(patch.points[:, 2]) < 1e-9}
    assert {level for level in levels if level > 2.95} == {3.0, 4.0}  # the tops of wall and parapet
