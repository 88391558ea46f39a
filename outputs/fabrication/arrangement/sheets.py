"""Chooses the paper and scales of the general arrangement, and lays its views out on sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ....analysis.basics.progress import steps
from ....geometry.arrays import Array
from ..sheets.drawing import Dimension, Drawing, Label, point
from ..sheets.faces import Seen, on_near_face
from ..sheets.lettering import in_mm, wrapped
from ..sheets.sheet import BLOCK_HEIGHT, LETTERING, MARGIN, Sheet, landscape, standard_scales
from ..stones.courses import stones_of
from ..stones.marks import Stonework
from .elevation import face_view, radius_notes
from .plans import course_plans, plan_view, soffit_joints, soffit_stones, soffit_view
from .sections import cuts_of, section_view
from .views import LEAST_MARK, MARK, Bay, bays_of, in_parts, outline_of, part_name, stones_view, titled

_PAPERS = ("A3", "A2", "A1")
# In mm on the paper: what dimensions, levels and a title add round an elevation, and round a plain view.
_ROUND_ELEVATION = np.array([100.0, 80.0])
_ROUND_VIEW = np.array([35.0, 45.0])
_NOTES_WIDTH = 150.0
# A detail is drawn at most this many times as large as the elevation.
_MOST_ENLARGED = 20


@dataclass(frozen=True)
class _Plot:
    """A paper, and the N of a scale 1:N."""

    paper: str
    scale: float

    @property
    def lettering(self) -> float:
        return LETTERING * self.scale / 1000

    @property
    def room(self) -> Array:
        """In m, for the masonry of one plain view."""
        return np.asarray((_window(self.paper) - _ROUND_VIEW) * self.scale / 1000)

    def enlarged_for(self, stones: Sequence[Seen], share: float) -> "_Plot":
        """At the smallest scale, no smaller than this, at which every mark is `share` of the lettering."""
        legible = 1000 * min(stone.tallest for stone in stones) / (share * LETTERING)
        scales = standard_scales(self.scale / _MOST_ENLARGED)
        chosen = next(scales)
        while (scale := next(scales)) <= min(legible, self.scale):
            chosen = scale
        return _Plot(self.paper, chosen)


def _window(paper: str) -> Array:
    return np.asarray(landscape(paper) - 2 * MARGIN - [0.0, BLOCK_HEIGHT])


def general_arrangement(work: Stonework) -> list[Sheet]:
    """For each span its elevation, plan, sections and soffit; then the courses of the supports and walls."""
    bays = list(bays_of(work))
    faces = [[on_near_face(work, course) for course in bay.courses] for bay in bays]
    plot = _plot_for(bays, faces)
    sheets: list[Sheet] = []
    for index, bay in enumerate(steps("Span", bays)):
        sheets += _bay_sheets(bay, faces[index], plot)
    if len(bays) > 1:
        sheets.append(_key_sheet(work, plot.paper))
    if plans := list(course_plans(work)):
        views = [
            stones_view(part_name(name, number, len(parts)), part, plot.lettering)
            for name, stones in plans
            for parts in [in_parts(stones, plot.room)]
            for number, part in enumerate(parts, start=1)
        ]
        sheets += _packed("Courses in plan, near face at the foot", views, plot, in_order=True)
    return sheets


def _plot_for(bays: Sequence[Bay], faces: Sequence[Sequence[Seen]]) -> _Plot:
    """The smallest paper on which nine marks in ten can be read, at the largest scale that it takes."""
    work = bays[0].work
    polygons = [*work.fabric.rings, *(region.polygon for region in work.fabric.regions)]
    _, bottom, _, top = shapely.total_bounds(polygons)
    length = max(bay.right - bay.left for bay in bays)
    # There is room for an eighth of the length below the base, where the centres of the arcs may lie.
    size = np.array([max(length, work.design.width), max(top - bottom + length / 8, work.design.width)])
    usual = float(np.quantile([stone.tallest for stones in faces for stone in stones], 0.1))
    for paper in _PAPERS:
        plot = _Plot(
            paper, next(standard_scales(float((1000 * size / (_window(paper) - _ROUND_ELEVATION)).max())))
        )
        if usual >= MARK * plot.lettering:
            break
    return plot


def _bay_sheets(bay: Bay, face: Sequence[Seen], plot: _Plot) -> Iterator[Sheet]:
    lettering = plot.lettering
    cuts = cuts_of(bay)
    views = [face_view(bay, face, cuts, lettering), plan_view(bay, lettering)]
    views += [section_view(bay, letter, x, lettering) for letter, x in cuts.items()]
    views.append(_notes(bay, plot))
    joints = soffit_joints(bay)
    soffit = soffit_stones(bay, joints)
    larger = plot.enlarged_for(list(soffit), LEAST_MARK)
    parts = in_parts(list(soffit), larger.room)
    name = f"Developed soffit{bay.suffix}, near face at the foot"
    soffits = [
        soffit_view(part_name(name, number, len(parts)), part, soffit, joints, larger.lettering)
        for number, part in enumerate(parts, start=1)
    ]
    if larger == plot:
        yield from _packed(f"General arrangement{bay.suffix}", [*views, *soffits], plot)
    else:
        yield from _packed(f"General arrangement{bay.suffix}", views, plot)
        yield from _packed(f"Developed soffit{bay.suffix}", soffits, larger)
    if unread := [stone for stone in face if stone.tallest < LEAST_MARK * lettering]:
        yield from _details(bay, face, unread, plot.enlarged_for(unread, LEAST_MARK))


def _details(bay: Bay, face: Sequence[Seen], unread: Sequence[Seen], plot: _Plot) -> Iterator[Sheet]:
    """The stones whose marks the elevation has no room for, with their neighbours."""
    outlines = np.array([shapely.Polygon(stone.outline.points) for stone in face])
    small = outlines[np.isin(list(map(id, face)), list(map(id, unread)))]
    near = shapely.STRtree(outlines).query(small, "dwithin", 2 * stones_of(bay.work.design).joint + 1e-3)[1]
    parts = in_parts([face[index] for index in np.unique(near)], plot.room)
    name = f"Small stones of the near face{bay.suffix}"
    views = [
        stones_view(part_name(name, number, len(parts)), part, plot.lettering)
        for number, part in enumerate(parts, start=1)
    ]
    return _packed(name, views, plot)


def _notes(bay: Bay, plot: _Plot) -> Drawing:
    design = bay.work.design
    stones = stones_of(design)
    joints = f"Joints are {in_mm(stones.joint)} thick." if stones.joint else "The stones are laid dry."
    notes = [
        "Dimensions are in mm, to the intrados and to the middle of each joint. Levels are in m above the "
        "left springing of the first span.",
        f"{joints} Work each stone to its card, within ±{1000 * stones.tolerance:g}.",
        "The far face has the marks of the near one. laying-order.csv places every stone.",
        *radius_notes(bay),
        "Lay the ring's courses from both springings by turns, and the keystone last.",
    ]
    if (walls := bay.work.fabric.walls) is not None:
        notes.append("Bond the walls through their thickness, raise them with the fill, and drain the fill.")
        if walls.foot_thickness > walls.thickness:
            section = walls.section
            notes.append(
                f"Each wall is {in_mm(walls.thickness)} thick at the road, and {in_mm(section.offset)} "
                f"thicker for every {in_mm(section.course)} of depth, up to {in_mm(walls.foot_thickness)}."
            )
    lines = []
    for number, note in enumerate(notes, start=1):
        first, *rest = wrapped(note, LETTERING, _NOTES_WIDTH)
        lines += [(f"{number}.", first), *(("", text) for text in rest)]
    labels = [
        Label(text, point(x, -1.8 * LETTERING * row), LETTERING, centred=False)
        for row, pair in enumerate(lines)
        for x, text in zip((0.0, 8.0), pair, strict=True)
        if text
    ]
    return Drawing("Notes", (), (), labels, (), LETTERING).placed(np.zeros(2), plot.scale / 1000)


def _key_sheet(work: Stonework, paper: str) -> Sheet:
    """The outline of a whole viaduct."""
    regions = [r.polygon for r in work.fabric.regions if r.start == 0 and r.role in ("support", "parapet")]
    polygons = [*work.fabric.rings, *regions, *(skewback.cell for skewback in work.fabric.skewbacks)]
    left, bottom, right, top = shapely.total_bounds(polygons)
    size = np.array([right - left, top - bottom])
    plot = _Plot(paper, next(standard_scales(float((1000 * size / (_window(paper) - _ROUND_VIEW)).max()))))
    lettering = plot.lettering
    strokes = [stroke for part in polygons for stroke in outline_of(part, "SUPPORTS", lettering / 200)]
    labels = [
        Label(str(number), point(span.ring.inner[[0, -1], 0].mean(), bottom - 1.2 * lettering), lettering)
        for number, span in enumerate(work.layout.spans, start=1)
    ]
    overall = Dimension(point(left, bottom), point(right, bottom), -5 * lettering)
    view = Drawing("Key to the spans", (), strokes, labels, [overall], lettering)
    return next(_packed(view.name, [view], plot))


def _packed(subject: str, views: Sequence[Drawing], plot: _Plot, in_order: bool = False) -> Iterator[Sheet]:
    """Each view takes the highest free place on a sheet. The first on each sheet keeps its own axes.

    Unless they are to be read `in_order`, a view may go back to fill a gap on the sheet before.
    """
    unit = plot.scale / 1000
    window = _window(plot.paper)
    pages: list[list[tuple[Drawing, Array]]] = []  # each view, and its box in mm down from the top left
    for view in map(titled, views):
        size = np.ptp(view.bounds, axis=0) / unit
        for page in pages[-1 if in_order else -2 :]:
            if (place := _free_place(np.array([taken for _, taken in page]), size, window)) is not None:
                page.append((view, np.array([place, place + size])))
                break
        else:
            pages.append([(view, np.array([np.zeros(2), size]))])
    for page in pages:
        spare = (window[0] - max(taken[1, 0] for _, taken in page)) / 2
        top_left = point(MARGIN + spare, landscape(plot.paper)[1] - MARGIN)
        # Where the paper's corner would lie on each view's own axes.
        corners = [view.bounds[0] - unit * (top_left + point(box[0, 0], -box[1, 1])) for view, box in page]
        moved = [view.placed(corners[0] - corner) for (view, _), corner in zip(page, corners, strict=True)]
        yield Sheet(subject, plot.paper, plot.scale, moved[0].with_others(moved[1:]), corners[0])


def _free_place(taken: Array, size: Array, window: Array) -> Array | None:
    for y in np.unique(taken[:, :, 1]):
        for x in np.unique(taken[:, :, 0]):
            place = point(x, y)
            overlaps = ((place < taken[:, 1] - 1e-9) & (place + size > taken[:, 0] + 1e-9)).all(axis=1)
            if (place + size <= window).all() and not overlaps.any():
                return place
    return None
