"""Bridges with walls and coursed supports, and what must hold of their stones."""

from dataclasses import replace

import numpy as np
import shapely
from pytest import approx

from skewback.analysis.model.structure import structure_of
from skewback.design import from_data
from skewback.design.sections.stones import course_height
from skewback.outputs.fabrication.sheets.sheet import BLOCK_HEIGHT, BLOCK_WIDTH, MARGIN


def whole_bridge(**changes):
    """A span of 6 m with walls, parapets and coursed abutments. A key or table that is None is removed."""
    data = {
        "arch": {"shape": "circular", "span": 6, "rise": 2, "thickness": 0.5, "voussoirs": 9, "width": 4},
        "masonry": {"unit_weight": 24, "friction": 0.6},
        "fill": {"cover": 0.5, "unit_weight": 18, "friction_angle": 30},
        "walls": {"surcharge": 10, "parapet": {"height": 1.0, "thickness": 0.4}},
        "abutment": {"height": 1.5, "width": 2.5},
        "stones": {"joint": 0.01, "length": 1.4, "supports": True},
    }
    for name, keys in changes.items():
        if isinstance(keys, dict):
            merged = data.get(name, {}) | keys
            data[name] = {key: value for key, value in merged.items() if value is not None}
        else:
            data[name] = keys
    return from_data({name: table for name, table in data.items() if table is not None})


def random_bridge(seed):
    """The data of one or two spans of any shape, on supports of any batter."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return round(float(random.uniform(low, high)), 3)

    def sometimes(chance=0.4, **keys):
        return keys if random.random() < chance else {}

    span = between(3, 14)
    shape = str(random.choice(["circular", "circular", "elliptic", "pointed", "parabolic"]))
    rise = span * (between(0.55, 0.7) if shape == "pointed" else min(between(0.17, 0.56), 0.5))
    depth = span * between(0.05, 0.08)
    arch = {"shape": shape, "span": span, "rise": rise, "width": span * between(0.5, 0.8)}
    arch |= {"thickness": {"crown": depth, "springing": depth * between(1, 1.4)}}
    arch |= {"voussoirs": int(random.choice([9, 13, 21]))}
    abutment = {"height": span * between(0.1, 0.35), "width": span * between(0.2, 0.4)}
    abutment |= sometimes(batter=between(0, 0.3)) | sometimes(front_batter=between(0, 0.15))
    abutment |= sometimes(beds="inclined")
    stones = {"joint": float(random.choice([0, 0.005, 0.01])), "length": span * between(0.12, 0.25)}
    stones |= sometimes(0.8, supports=True) or {"skewbacks": True}
    stones |= sometimes(0.2, extrados="stepped") | sometimes(0.2, keystone_projection=0.1)
    fill = {"cover": between(0.15, 0.9), "unit_weight": 19, "friction_angle": 33}
    fill |= sometimes(0.2, backing={"height": rise * between(0.3, 0.8), "unit_weight": 21})
    walls = {"surcharge": between(0, 20)} | sometimes(batter=between(0.05, 0.3))
    walls |= sometimes(0.7, parapet={"height": between(0.6, 1.3), "thickness": 0.3})
    data = {
        "arch": arch,
        "masonry": {"unit_weight": 24},
        "fill": fill,
        "abutment": abutment,
        "stones": stones,
    }
    pier = {"height": span * between(0.1, 0.5), "width": depth * between(2.9, 5)}
    pier |= sometimes(0.6, batter=between(0, 0.1))
    return data | sometimes(0.85, walls=walls) | sometimes(arch=[arch, arch], pier=pier)


def _prisms(work):
    """The face of every stone and uncut solid, and where it starts and ends across the bridge."""
    for course in work.courses:
        across = [(start, start + length) for start, length in course.stones]
        yield shapely.Polygon(course.placed.points), np.array(across)
    for region in work.fabric.regions:
        if not region.is_cut and not region.is_scenery:
            yield region.polygon, np.array([[region.start, region.start + region.length]])


def assert_no_overlap(work):
    faces, spans = zip(*_prisms(work), strict=True)
    assert all((across[1:, 0] >= across[:-1, 1] - 1e-9).all() for across in spans)
    for a, b in shapely.STRtree(faces).query(faces, predicate="intersects").T:
        shared = np.minimum.outer(spans[a][:, 1], spans[b][:, 1])
        shared -= np.maximum.outer(spans[a][:, 0], spans[b][:, 0])
        if a < b and shared.max() > 1e-9:
            assert faces[a].intersection(faces[b]).buffer(-5e-5).is_empty, faces[a].bounds


def assert_no_sliver(work):
    """No arris is under 40°, and no stone or uncut support has a part under a tenth of a course thick."""
    least = course_height(work.design) / 10
    faces = {mark.name: shapely.Polygon(mark.face.outline.points) for mark in work.marks}
    assert all(mark.length >= least for mark in work.marks)
    for mark in work.marks:
        points = mark.face.outline.points
        sides = np.diff(points @ [1, 1j], append=points[0] @ [1, 1j])
        assert 180 - np.angle(sides / np.roll(sides, 1), deg=True).max() >= 40 - 1e-6, mark.name
    faces |= {r.name: r.polygon for r in work.fabric.regions if r.role == "support" and not r.is_cut}
    for name, face in faces.items():
        core = face.simplify(1e-4).buffer(-least / 2)
        assert isinstance(core, shapely.Polygon) and not core.is_empty, name
        # The tip of a corner of 40° lies 1.46 thicknesses from the core.
        assert core.buffer(1.5 * least).contains(face), name


def assert_volume_is_the_analysed_one(work):
    """What is cut fills its room but for the joints, and all the masonry is what the analysis weighs."""
    fabric = work.fabric
    uncut = sum(region.volume for region in fabric.regions if not region.is_cut and not region.is_scenery)
    assert fabric.cut_volume + uncut == approx(structure_of(work.design).masonry_volume, rel=1e-3)
    joint = work.design.stones.joint if work.design.stones else 0
    stone = sum(mark.count * mark.volume for mark in work.marks)
    skin = sum(
        mark.count * (2 * mark.face.area + mark.length * shapely.Polygon(mark.face.outline.points).length)
        for mark in work.marks
    )
    assert -1e-3 * stone <= fabric.cut_volume - stone <= skin * joint / 2 + 1e-3 * stone


def assert_legible(sheet):
    """Everything lies in the frame and clear of the title block, and nothing runs through any lettering."""
    drawing = sheet.drawing
    figures = [each.label(drawing.lettering) for each in (*drawing.dimensions, *drawing.radii)]
    factor = 1000 / sheet.scale
    drawing = replace(drawing, labels=[*drawing.labels, *figures]).placed(-factor * sheet.corner, factor)
    labels = drawing.labels
    rooms = np.array([label.room for label in labels])
    right, top = sheet.size - MARGIN
    block = shapely.box(right - BLOCK_WIDTH, MARGIN, right, MARGIN + BLOCK_HEIGHT)
    paper = shapely.box(MARGIN, MARGIN, right, top).difference(block).buffer(1e-6)
    assert paper.contains([*rooms, *map(shapely.LineString, drawing.lines)]).all(), sheet.subject
    assert min(label.height for label in labels) >= 1.5 - 1e-6, sheet.subject
    pairs = shapely.STRtree(rooms).query(rooms, predicate="intersects").T
    clashes = [(labels[a].text, labels[b].text) for a, b in pairs if a < b]
    assert not clashes, (sheet.subject, clashes)
    lines = [stroke.points for stroke in drawing.strokes]
    lines += [
        ends for each in (*drawing.dimensions, *drawing.radii) for ends in each.segments(drawing.lettering)
    ]
    crossed = shapely.STRtree(list(map(shapely.LineString, lines))).query(rooms, predicate="intersects")[0]
    assert not len(crossed), (sheet.subject, sorted({labels[index].text for index in crossed}))
