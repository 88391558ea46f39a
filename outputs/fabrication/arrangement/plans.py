"""Views from above and below: the plan, the developed soffit, and each course of a support or wall."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ....geometry.arrays import Array, norm
from ....geometry.stone import Face
from ..sheets.drawing import Dimension, Drawing, Label, Stroke, box, broken_by, line, point
from ..sheets.faces import Seen, seen_square, soffit_of
from ..sheets.lettering import width_of
from ..stones.courses import RING_ROLES, Course
from ..stones.marks import Stonework
from .views import Bay, stones_view


def _row(work: Stonework, course: Course, left: float, right: float) -> list[Seen]:
    return [
        seen_square(s.mark.name, left, s.start, right, s.start + s.mark.length) for s in work.rows[course]
    ]


def _extent(course: Course) -> tuple[float, float]:
    x = course.placed.points[:, 0]
    return float(x.min()), float(x.max())


def _uppermost(courses: Sequence[Course]) -> Iterator[tuple[Course, float, float]]:
    """Each course that can be seen from above, and the x between which it shows."""
    outlines = [course.placed.points for course in courses]
    edges = np.unique(
        np.concatenate([[points[:, 0].min(), points[:, 0].max()] for points in outlines]).round(9)
    )
    middles = (edges[:-1] + edges[1:]) / 2
    highest = np.full(len(middles), -np.inf)
    shown = np.full(len(middles), -1)
    for index, points in enumerate(outlines):
        top = _top_at(points, middles)
        shown[top > highest] = index
        highest = np.maximum(highest, top)
    starts = np.flatnonzero(np.diff(shown, prepend=-2))
    for start, stop in zip(starts, [*starts[1:], len(shown)], strict=True):
        if shown[start] >= 0:
            yield courses[shown[start]], float(edges[start]), float(edges[stop])


def _top_at(points: Array, x: Array) -> Array:
    """The top of a polygon at each x, or minus infinity beyond it."""
    top = np.full(len(x), -np.inf)
    within = slice(*np.searchsorted(x, [points[:, 0].min(), points[:, 0].max()]))
    run, rise = (np.roll(points, -1, axis=0) - points).T
    share = (x[within, None] - points[:, 0]) / np.where(run == 0, 1e-300, run)
    crossed = (share >= 0) & (share <= 1)
    top[within] = np.where(crossed, points[:, 1] + np.clip(share, 0, 1) * rise, -np.inf).max(axis=1)
    return top


def plan_view(bay: Bay, lettering: float) -> Drawing:
    """The masonry from above with no fill. Walls are shown on the far half, and left off the near one."""
    work = bay.work
    width = work.design.width
    has_walls = work.fabric.walls is not None
    limit = width / 2 if has_walls else width
    stones = []
    for course, left, right in _uppermost([c for c in bay.courses if c.role not in ("wall", "parapet")]):
        if right - left > 0.2 * lettering:  # or it is only seen through a joint
            for stone in (stone for stone in work.rows[course] if stone.start < limit - 0.2 * lettering):
                end = min(stone.start + stone.mark.length, limit)
                stones.append(seen_square(stone.mark.name, left, stone.start, right, end))
    parapet = [course for course in bay.courses if course.role == "parapet"]
    for course in parapet:
        if course.number == parapet[-1].number:
            stones += [seen for seen in _row(work, course, *_extent(course)) if seen.centre[1] > limit]
    strokes = [line("CENTRES", bay.left, width / 2, bay.right + 2 * lettering, width / 2)]
    for shape in work.fabric.shapes:
        if bay.index in shape.site.spans:
            start, end = shape.beds[0, :, 0]
            strokes.append(box("HIDDEN", start, 0, end, width))
            if not shape.cut:
                strokes.append(box("SUPPORTS", shape.top[0, 0], 0, shape.top[1, 0], limit))
    name = f"Plan{bay.suffix}, without fill" + (
        ": walls on the far half, masonry under them on the near" * has_walls
    )
    edge = max(bay.right, *(_extent(course)[1] for course in bay.courses))
    dimensions = [Dimension(point(edge, 0), point(edge, width), -5 * lettering)]
    near = Label("Near face", point((bay.left + bay.right) / 2, -1.5 * lettering), lettering)
    view = stones_view(name, stones, lettering)
    lines = list(broken_by(view.labels, *strokes, *_wall_lines(bay)))
    return view.with_others([Drawing("", (), lines, [near], dimensions, lettering)])


def _wall_lines(bay: Bay) -> Iterator[Stroke]:
    """The top of the far parapet, and what shows of each step of the wall under it."""
    regions = [r for r in bay.work.fabric.regions if r.role in ("wall", "parapet") and r.start > 0]
    edges = np.unique([bay.work.design.width, *(region.start for region in regions)])
    for region in regions:
        left, _, right, _ = region.polygon.bounds
        left = max(left, bay.left)
        right = min(right, bay.right)
        if right > left:
            yield box("SUPPORTS", left, region.start, right, edges[edges > region.start][0])


def _soffit_width(face: Face) -> float:
    """Along the intrados, from the lower bed to the upper."""
    return float(sum(norm(np.diff(face.sides[index], axis=0)).sum() for index in soffit_of(face)))


def soffit_joints(bay: Bay) -> Array:
    """How far along the intrados the middle of each joint lies from the left springing."""
    intrados = bay.work.layout.spans[bay.index].ring.intrados
    return np.concatenate([[0.0], norm(np.diff(intrados, axis=1)).sum(axis=1).cumsum()])


def soffit_stones(bay: Bay, joints: Array) -> dict[Seen, int]:
    """The intrados rolled out flat between its `joints`: each stone, and the number of its course."""
    courses = [c for c in bay.courses if c.role in RING_ROLES and c.span == bay.index + 1 and c.ring == 1]
    stones: dict[Seen, int] = {}
    for course in sorted(courses, key=lambda course: course.number):
        if width := _soffit_width(course.placed.face):
            x = (joints[course.number - 1] + joints[course.number] - width) / 2
            stones |= dict.fromkeys(_row(bay.work, course, x, x + width), course.number)
    return stones


def soffit_view(
    name: str, stones: Sequence[Seen], numbers: dict[Seen, int], joints: Array, lettering: float
) -> Drawing:
    """One part of the soffit, with the courses numbered along its foot."""
    view = stones_view(name, stones, lettering)
    points = np.concatenate([stroke.points for stroke in view.strokes])
    bottom = points[:, 1].min()
    top = points[:, 1].max()
    shown = [numbers[stone] for stone in stones]
    left = joints[min(shown) - 1]
    right = joints[max(shown)]
    labels = []
    free = -np.inf
    for number, x in {numbers[stone]: stone.centre[0] for stone in stones}.items():
        half = width_of(str(number), 0.8 * lettering) / 2
        if x - half > free:
            labels.append(Label(str(number), point(x, bottom - 1.2 * lettering), 0.8 * lettering))
            free = x + half + 0.6 * lettering
    dimensions = [
        Dimension(point(left, bottom), point(right, bottom), -5 * lettering),
        Dimension(point(left, bottom), point(left, top), 4 * lettering),
    ]
    return view.with_others([Drawing("", (), (), labels, dimensions, lettering)])


def course_plans(work: Stonework) -> Iterator[tuple[str, list[Seen]]]:
    """Each course of a support or of the near wall that hides a stone. Like supports are drawn once."""
    parts: defaultdict[str, defaultdict[int, list[Seen]]] = defaultdict(lambda: defaultdict(list))
    titles = {}
    for course in work.courses:
        row = _row(work, course, *_bed_extent(course)) if course.part else []
        titles[course.part] = course.part.capitalize()
        if course.role in ("wall", "parapet"):
            row = row[: len(row) // 2]
            titles[course.part] = "Near parapet" if course.role == "parapet" else "Near spandrel wall"
        if len(row) > 1:
            parts[course.part][course.number] += row
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for part, courses in parts.items():
        marks = tuple(tuple(stone.mark for stone in stones) for stones in courses.values())
        mirrored = tuple(row[::-1] for row in marks)
        if marks not in alike and mirrored in alike:
            alike[mirrored].append(f"{part}, mirrored")
        else:
            alike.setdefault(marks, []).append(part)
    for first, *others in alike.values():
        name = titles[first]
        if others:
            name += f" (and {', '.join(other.removeprefix('pier ') for other in others)})"
        for number, stones in parts[first].items():
            yield f"{name}, course {number}", stones


def _bed_extent(course: Course) -> tuple[float, float]:
    """Between the ends of a stone at its mid-height, so that neighbours do not overlap in plan."""
    placed = course.placed
    if placed.face.outline.corners.all() and len(placed.face.sides) == 4:
        x = np.sort(placed.points[:, 0])
        return float(x[:2].mean()), float(x[2:].mean())
    return _extent(course)
