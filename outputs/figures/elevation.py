"""The bridge in elevation, with its loads, thrust line and hinges, at rest or as a mechanism."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...analysis.assessment.crossing import structure_behind
from ...analysis.assessment.results import Assessment
from ...analysis.assessment.wording import MOST_NUMBERED, numbered_hinges
from ...analysis.model.joint_forces import Hinge, bounded_thrust
from ...analysis.model.structure import Structure
from ...analysis.solvers.questions import Question
from ...geometry.arrays import Array
from . import thrust
from .blocks import moved, visible_twists
from .ground import footings
from .painting import arrow, label, paint_dimensions, paint_loads, paint_scene, polygons
from .scene import Scene, scene_of
from .sheet import Sheet
from .style import INK, LOAD, MUTED, THRUST
from .views import View, factor_text, governing_view

Mode = Literal["thrust", "mechanism"]

# Of a longer viaduct, only the spans around the mechanism are drawn large.
MOST_SPANS, _SPANS_NEAR = 6, 4
# Height over width, beyond which a tall bridge is given wider margins.
_TALLEST = 0.6


@dataclass(frozen=True)
class Window:
    """The part of the plane that is drawn, in m."""

    left: float
    right: float
    bottom: float
    top: float

    @property
    def unit(self) -> float:
        return (self.right - self.left) / 100

    @property
    def shape(self) -> float:
        """Height over width."""
        return (self.top - self.bottom) / (self.right - self.left)

    def apply(self, axes: Axes) -> None:
        axes.set(xlim=(self.left, self.right), ylim=(self.bottom, self.top), aspect="equal")
        axes.set_axis_off()


def window_of(scene: Scene, reach: tuple[float, float] | None = None, headroom: float = 8.5) -> Window:
    """The whole scene, or the stretch `reach`, with `headroom` hundredths of its width above for loads."""
    left, right = reach or (scene.left, scene.right)
    width = max(right - left, (scene.top - scene.bottom) / (_TALLEST - headroom / 100))
    middle = (left + right) / 2
    return Window(
        middle - width / 2,
        middle + width / 2,
        scene.bottom - 0.03 * width,
        scene.top + headroom * width / 100,
    )


def window_for(structure: Structure, scene: Scene, view: View) -> Window:
    spans, placement = structure.layout.spans, view.placement
    headroom = 8.5 if placement.axles else 6.0 if placement.extents or placement.acceleration else 2.0
    if len(spans) <= MOST_SPANS:
        return window_of(scene, headroom=headroom)
    near = [hinge.x for hinge in view.state.hinges] or [placement.position or 0.0]
    starts = np.array([span.ring.inner[0, 0] for span in spans])
    first = int(
        np.clip(np.searchsorted(starts, np.median(near)) - _SPANS_NEAR // 2, 0, len(spans) - _SPANS_NEAR)
    )
    margin = spans[0].ring.inner[0, 0] - scene.left
    reach = (starts[first] - margin, spans[first + _SPANS_NEAR - 1].ring.inner[-1, 0] + margin)
    return window_of(scene, reach, headroom)


def elevation_figure(assessment: Assessment, view: View | None = None, mode: Mode = "thrust") -> Figure:
    """A state, by default the one that governs, to scale on a sheet with a title and a key."""
    view = view or governing_view(assessment)
    sheet = Sheet(view.case, view.summary)
    add_elevation(sheet, structure_behind(assessment), view, mode)
    return sheet.finish()


def add_elevation(sheet: Sheet, structure: Structure, view: View, mode: Mode = "thrust") -> Axes:
    scene = scene_of(structure)
    window = window_for(structure, scene, view)
    if len(structure.layout.spans) > MOST_SPANS:
        whole = window_of(scene, headroom=1.2)
        key = sheet.add_scale_panel(whole.shape)
        whole.apply(key)
        paint_scene(key, scene, whole.unit)
        key.axvspan(window.left, window.right, 0.02, 0.98, fill=False, edgecolor=LOAD, linewidth=0.9)
    axes = sheet.add_scale_panel(window.shape)
    draw_view(axes, structure, scene, window, view, mode)
    return axes


def draw_view(axes: Axes, structure: Structure, scene: Scene, window: Window, view: View, mode: Mode) -> None:
    answer, unit, hinges = view.state.answer, window.unit, view.state.hinges
    window.apply(axes)
    line, pins = thrust.line_points(answer), thrust.hinge_points(structure, answer, hinges)
    if mode == "mechanism":
        twists, second = visible_twists(structure, answer.solution.twists), structure.system.contacts.second
        paint_scene(axes, scene, unit, twists)
        line, pins = (
            moved(line, twists[second]),
            moved(pins, twists[second[thrust.hinge_rows(structure, hinges)]]),
        )
    else:
        paint_scene(axes, scene, unit)
        paint_dimensions(axes, structure, unit)
        if thrust.has_forces(answer):
            _draw_band(axes, structure, view)
            _draw_reactions(axes, structure, scene, view, unit)
    draw_line(axes, structure, line)
    draw_hinges(axes, hinges, pins)
    times = answer.factor if view.question == Question.COLLAPSE else 1.0
    paint_loads(axes, structure.deck, view.placement, times, unit)


def draw_line(
    axes: Axes, structure: Structure, points: Array, name: str = "Thrust line", colour: str = THRUST
) -> None:
    """Join one point of each contact along every chain."""
    lift = np.full((1, 2), np.nan)
    line = np.concatenate([part for rows in thrust.chains(structure) for part in (points[rows], lift)])
    if np.isfinite(line).any():
        width = 1.5 if len(thrust.chains(structure)) == 1 else 1.0
        axes.plot(*line.T, color=colour, linewidth=width, label=name, zorder=4, gid="thrust-line")


def draw_hinges(axes: Axes, hinges: tuple[Hinge, ...], points: Array) -> None:
    slides = np.array([hinge.slides for hinge in hinges], bool)
    size = 6.0 if len(hinges) <= MOST_NUMBERED else 3.5
    for chosen, marker, words in ((~slides, "o", "Hinge"), (slides, "D", "Sliding")):
        if chosen.any():
            (pins,) = axes.plot(*points[chosen].T, marker, markersize=size, label=words, zorder=5)
            pins.set(markerfacecolor="white", markeredgecolor=INK, markeredgewidth=size / 5.5)
    middles = [run[len(run) // 2] for run in numbered_hinges(hinges)]
    _number_hinges(axes, points[middles], points)


def _number_hinges(axes: Axes, numbered: Array, points: Array) -> None:
    """Each number takes the first place beside its hinge that is clear of the other hinges and numbers."""
    left, right = axes.get_xlim()
    unit = (right - left) / 100
    angles = np.radians([-90, -45, -135, 0, 180, 45, 135, 90])
    around = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    taken = list(points)
    for number, point in enumerate(numbered, 1):
        places = point + unit * np.concatenate([2.1 * around, 4.0 * around])
        gaps = np.hypot(*(places[:, None] - np.array(taken)).T).min(axis=0)
        x, y = places[np.argmax(np.minimum(gaps, 1.9 * unit))]
        taken.append(np.array([x, y]))
        disc = {"boxstyle": "circle,pad=0.12", "facecolor": "white", "edgecolor": "none", "alpha": 0.85}
        label(axes, x, y, str(number), INK, fontsize=7, fontweight="bold", bbox=disc, gid=f"hinge-{number}")


def _draw_band(axes: Axes, structure: Structure, view: View) -> None:
    answer = view.state.answer
    if view.question == Question.GEOMETRIC and 1 < answer.factor < math.inf:
        name = f"Central 1/{factor_text(answer.factor)} of each joint"
        outlines = thrust.central_bands(structure, answer.factor)
        style = {"facecolors": "#ffffff59", "edgecolors": THRUST + "b0", "linestyles": [(0, (7, 4))]}
        polygons(axes, outlines, linewidths=0.4, label=name, **style)
    elif view.question != Question.GEOMETRIC and structure.design.masonry.strength is not None:
        zones = thrust.thrust_zones(structure, answer)
        polygons(axes, zones, facecolors=THRUST + "55", linewidths=0, label="Zone of thrust")


def _draw_reactions(axes: Axes, structure: Structure, scene: Scene, view: View, unit: float) -> None:
    """The resultant at each springing that rests on rigid ground."""
    answer = view.state.answer
    contacts, forces, points = answer.system.contacts, answer.solution.forces, thrust.line_points(answer)
    for rows, sign in zip(footings(structure)[:2], (1.0, -1.0), strict=True):
        rows = rows[thrust.loaded(answer)[rows]]
        if not len(rows):
            continue
        normal, shear = forces[rows, 0], forces[rows, 1]
        force = sign * (normal @ contacts.normal[rows] + shear @ contacts.tangent[rows])
        head, along = np.average(points[rows], axis=0, weights=normal), force / np.hypot(*force)
        tail = head - 5.6 * unit * along
        arrow(axes, tuple(tail), tuple(head - 0.8 * unit * along), INK, 1.0)
        if len(structure.layout.spans) == 1:
            horizontal = bounded_thrust(abs(force[0]), answer)
            across = "unbounded" if np.isinf(horizontal) else f"{horizontal:,.1f} kN"
            text = f"H {across}, V {force[1]:,.1f} kN".replace("-", "−")
            half = max((scene.right - scene.left) / 2, 24 * unit)
            x, y = (scene.left + scene.right) / 2 - sign * half, axes.get_ylim()[0]
            label(axes, x, y + 1.2 * unit, text, MUTED, ha="left" if sign > 0 else "right", fontsize=7.5)
