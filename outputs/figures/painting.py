"""Puts a scene, and the loads and dimensions on it, on Matplotlib axes."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from ...analysis.blocks.deck import Deck
from ...analysis.loads.traffic import Placement
from ...analysis.model.structure import Structure
from ...geometry.arrays import Array, seen_from_above
from ...geometry.body import BodyKind
from .blocks import moved
from .scene import PAINTS, Scene
from .style import INK, LOAD, MUTED, TEXT
from .views import factor_text


def polygons(axes: Axes, outlines: Sequence[Array], **style: Any) -> None:
    axes.add_collection(PolyCollection(outlines, joinstyle="round", **style), autolim=False)


def paint(axes: Axes, role: str, outlines: Sequence[Array], unit: float) -> None:
    """`unit` is a hundredth of the drawing's width, in m."""
    if not len(outlines):
        return
    colours = PAINTS[role]
    faces, width = np.array([to_rgb(colours.face)]), 0.45
    if role in ("stone", "support", "added"):
        # No two neighbours are quite the same tone, and fine joints are drawn more finely.
        faces = faces * (1 - 0.055 * (np.arange(len(outlines)) * 0.618034 % 1))[:, None]
        gap = float(np.hypot(*(outlines[0].mean(axis=0) - outlines[1 % len(outlines)].mean(axis=0))))
        width = float(np.clip(0.4 * gap / unit, 0.08, 0.45)) if role == "stone" else width
    polygons(axes, outlines, facecolors=faces, edgecolors=colours.edge, linewidths=width, label=colours.label)
    if role == "ground":
        with rc_context({"hatch.linewidth": 0.4}):
            polygons(axes, outlines, facecolors="none", edgecolors="#b4bac1", linewidths=0, hatch="/////")


def paint_scene(axes: Axes, scene: Scene, unit: float, twists: Array | None = None) -> None:
    """With `twists`, the blocks are moved, over a ghost of where they were."""
    for role, outlines in scene.polygons.items():
        paint(axes, role, outlines, unit)
    if twists is not None:
        paint_ghost(axes, scene)
        paint(axes, "added", scene.overlays["added"], unit)
    for role, run in groupby(scene.pieces, lambda piece: piece.role):
        paint(
            axes,
            role,
            [p.outline if twists is None else moved(p.outline, twists[p.block]) for p in run],
            unit,
        )
    for role, outlines in scene.overlays.items() if twists is None else ():
        paint(axes, role, outlines, unit)
    if scene.road is not None:
        axes.plot(*scene.road.T, color=INK, linewidth=1.1, solid_capstyle="butt")


def paint_ghost(axes: Axes, scene: Scene) -> None:
    outlines = [piece.outline for piece in scene.pieces]
    polygons(axes, outlines, facecolors="#eceef0", edgecolors="#c3c9d0", linewidths=0.3, label="At rest")


def arrow(axes: Axes, tail: Sequence[float], head: Sequence[float], colour: str, width: float = 1.4) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": width, "shrinkA": 0, "shrinkB": 0}
    style |= {"mutation_scale": 3 + 5 * width, "joinstyle": "miter"}
    axes.annotate("", (head[0], head[1]), (tail[0], tail[1]), arrowprops=style, zorder=6)


def label(axes: Axes, x: float, y: float, text: str, colour: str = MUTED, **style: Any) -> None:
    usual: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": TEXT - 0.5, "clip_on": True}
    axes.text(x, y, text, color=colour, zorder=7, **(usual | style))


def running_level(deck: Deck, x: Array) -> Array:
    """Where a wheel stands: on the road, or else on the extrados."""
    if deck.road is not None:
        return deck.road.level(x)
    return np.asarray(np.interp(x, *seen_from_above(deck.surface).T))


def dispersal_outlines(deck: Deck, x: Array, contact: float) -> list[Array]:
    """From each axle at x down to the strip on which it bears."""
    if not deck.slope or deck.road is None:
        return []
    outlines = []
    for centre, half in zip(x, deck.half_length(x, contact), strict=True):
        strip, patch = centre + half * np.linspace(-1, 1, 9), centre + contact * np.array([0.5, -0.5])
        foot = np.stack([strip, deck.road.level(strip) - deck.depth(strip)], axis=1)
        outlines.append(np.concatenate([foot, np.stack([patch, deck.road.level(patch)], axis=1)]))
    return outlines


def wheel_places(placement: Placement) -> Array:
    """The x of each real axle."""
    return np.array([x for x, _ in placement.nominal.axles])


def spread_outlines(deck: Deck, placement: Placement) -> list[Array]:
    """The dispersal under each axle or sleeper."""
    if placement.nominal.lengths:
        return []
    return dispersal_outlines(deck, np.array([x for x, _ in placement.axles]), placement.nominal.contact)


def loaded_lengths(placement: Placement) -> tuple[tuple[float, float], ...]:
    return placement.nominal.lengths or placement.extents


def paint_loads(axes: Axes, deck: Deck, placement: Placement, times: float, unit: float) -> None:
    """Call this once the limits of the axes are set. `times` is the multiplier on the live load."""
    (left, right), top = axes.get_xlim(), axes.get_ylim()[1]
    x = np.array([x for x in wheel_places(placement) if left < x < right])
    polygons(axes, spread_outlines(deck, placement), facecolors=LOAD, alpha=0.13, linewidths=0, zorder=1.5)
    for at, level in zip(x, running_level(deck, x), strict=True):
        arrow(axes, (at, level + 5.2 * unit), (at, level + 0.25 * unit), LOAD, 1.7)
    stretches = [
        (max(a, left), min(b, right)) for a, b in loaded_lengths(placement) if b > left and a < right
    ]
    for start, end in stretches:
        _paint_uniform(axes, deck, start, end, unit)
    middle, height = (left + right) / 2, top - 2.2 * unit
    if len(x):
        middle, height = (x.min() + x.max()) / 2, running_level(deck, x).max() + 6.6 * unit
    elif stretches:
        middle = float(np.mean(max(stretches, key=lambda pair: pair[1] - pair[0])))
        height = float(running_level(deck, np.linspace(-8, 8, 9) * unit + middle).max()) + 3.8 * unit
    if placement.acceleration:
        reach = math.copysign(7 * unit, placement.acceleration)
        arrow(axes, (middle - reach, height - 2.6 * unit), (middle + reach, height - 2.6 * unit), LOAD, 1.7)
    _label_loads(axes, placement, times, middle, height, unit)


def _label_loads(axes: Axes, placement: Placement, times: float, x: float, y: float, unit: float) -> None:
    """The real load, and beside it every multiplier on it."""
    load = placement.describe(places=False, multipliers=False)
    if not load:
        return
    multipliers = placement.nominal.multiplier_words()
    if times != 1:
        multipliers = f"{multipliers} × {factor_text(times)} at collapse".strip()
    left, right = axes.get_xlim()
    half = (0.5 * len(load) + 0.5) * unit
    beside = (0.76 * len(multipliers) + 1) * unit
    x = float(np.clip(x, left + half, right - half))
    # The multipliers follow the load, unless that would push it far from its arrows.
    follows = x + half + beside < right + 6 * unit or x - half - beside < left
    if follows:
        x = max(min(x, right - half - beside), left + half)
    label(axes, x, y, load, LOAD, fontweight="bold")
    if not multipliers:
        return
    axes.annotate(
        multipliers if follows else f"{multipliers.removeprefix('× ')} ×",
        (1 if follows else 0, 0.5),
        (4 if follows else -4, 0),
        xycoords=axes.texts[-1],
        textcoords="offset points",
        ha="left" if follows else "right",
        va="center",
        fontsize=TEXT - 1.5,
        color=LOAD,
        zorder=7,
    )


def _paint_uniform(axes: Axes, deck: Deck, start: float, end: float, unit: float) -> None:
    x = np.linspace(start, end, int((end - start) / (2 * unit)) + 2)
    level = running_level(deck, x)
    axes.fill_between(x, level, level + 2.2 * unit, facecolor=LOAD, alpha=0.13, linewidth=0)
    axes.plot(x, level + 2.2 * unit, color=LOAD, linewidth=0.7)
    if end - start < unit:  # its two arrows would merge, and look like an axle
        return
    for at, foot in zip(x, level, strict=True):
        arrow(axes, (at, foot + 2.2 * unit), (at, foot + 0.2 * unit), LOAD, 0.5)


def dimension(axes: Axes, start: Array, end: Array, text: str, **style: Any) -> None:
    ends = {"arrowstyle": "<|-|>", "color": MUTED, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(start), tuple(end), arrowprops=ends | {"mutation_scale": 6}, zorder=2)
    x, y = (start + end) / 2
    label(axes, x, y, text, bbox={"facecolor": "white", "edgecolor": "none", "pad": 1.5}, **style)


def paint_dimensions(axes: Axes, structure: Structure, unit: float) -> None:
    """The clear span of each opening in view and, where there is room, its rise."""
    if any(body.kind is BodyKind.LINING for body in structure.added):  # the opening is no longer the ring's
        return
    left, right = axes.get_xlim()
    for span in structure.layout.spans:
        first, last = span.ring.inner[[0, -1]]
        if first[0] < left or last[0] > right or last[0] - first[0] < 10 * unit:
            continue
        level = min(first[1], last[1]) - 2.2 * unit
        dimension(
            axes,
            np.array([first[0], level]),
            np.array([last[0], level]),
            "Clear span " * (len(structure.barrels) == 1) + f"{last[0] - first[0]:.2f} m",
        )
        soffit = span.ring.intrados.reshape(-1, 2)
        chords = np.interp(soffit[:, 0], *np.stack([first, last], axis=1))
        highest = np.argmax(soffit[:, 1] - chords)
        crown, chord = soffit[highest], np.array([soffit[highest, 0], chords[highest]])
        if crown[1] - chord[1] > 7 * unit:
            axes.plot(
                *np.stack([first, last], axis=1), color=MUTED, linewidth=0.4, dashes=(10, 4, 2, 4), zorder=0.5
            )
            dimension(axes, chord, crown, f"Rise {crown[1] - chord[1]:.2f} m")
