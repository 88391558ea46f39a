"""A design at other widths. Each `[pier]` or `[abutment]` table has one width, named by the table's key."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ...design import Design
from ...design.measures.base import OnSpans
from ...design.measures.ring import WiderAbutments
from ...design.sections.supports import Support, table_key
from ..profiles.layout import Layout, layout_with
from ..profiles.spans import Span, span_of
from ..supports.shapes import Site, least_width, sites_of

# Widths from which a search takes its proportions, as shares of the span.
_PIER_SHARE, _ABUTMENT_SHARE = 1 / 7, 1 / 3


def at_widths(design: Design, widths: Mapping[str, float]) -> Design:
    def changed(kind: str, tables: tuple[Support, ...]) -> tuple[Support, ...]:
        keys = (table_key(kind, tables, index) for index in range(len(tables)))
        return tuple(
            table.model_copy(update={"width": widths[key]}) if key in widths else table
            for key, table in zip(keys, tables, strict=True)
        )

    return design.model_copy(
        update={"piers": changed("pier", design.piers), "abutments": changed("abutment", design.abutments)}
    )


class Plan:
    """The spans of a design, cut once, and the range of each table's width.

    With `twin`, the design's one span stands on both sides of its pier, and the far ends are rigid.
    """

    def __init__(self, design: Design, twin: bool = False) -> None:
        self._twin, self.stated = twin, design
        self.design = _twinned(design) if twin else design
        self.sites = sites_of(self.design)
        self._spans: list[Span] = []
        for index, arch in enumerate(design.arches):
            repeat = index > 0 and arch == design.arches[index - 1] and not arch.springing_step
            self._spans.append(self._spans[-1] if repeat else span_of(design, index))
        self._spans *= 2 if twin else 1

    @cached_property
    def tables(self) -> dict[str, list[Site]]:
        """The supports for which each table stands."""
        tables: dict[str, list[Site]] = {}
        for site in self.sites:
            tables.setdefault(site.key, []).append(site)
        return tables

    def clear_span(self, index: int) -> float:
        return self._spans[index].ring.clear_span

    @cached_property
    def per_metre(self) -> int:
        """Widths are whole millimetres, or finer steps for a span under 5 m."""
        shortest = min(map(self.clear_span, range(len(self._spans))))
        return int(10 ** max(3, math.ceil(math.log10(5000 / shortest) - 1e-9)))

    def steps(self, width: float) -> int:
        """A width in steps, rounded up."""
        return math.ceil(width * self.per_metre - 1e-6)

    def seat(self, site: Site) -> int:
        """The least width, in steps, that seats the rings, and any two skewback stones with their joint."""
        rings = (None if index is None else self._spans[index].ring for index in (site.left, site.right))
        stones = self.design.stones
        joint = stones.joint if stones and stones.skewbacks and site.is_pier else 0.0
        return max(self.steps(least_width(*rings) + joint), 1)

    @cached_property
    def limits(self) -> dict[str, tuple[int, int]]:
        """The range that is searched, in steps."""
        limits = {}
        for key, sites in self.tables.items():
            least = max(map(self.seat, sites))
            size = max(self.clear_span(i) + site.table.height for site in sites for i in site.spans)
            limits[key] = (least, least + self.steps(10 * size))
        return limits

    def usual_width(self, key: str) -> float:
        sites = self.tables[key]
        span = max(self.clear_span(index) for site in sites for index in site.spans)
        share = _PIER_SHARE if sites[0].is_pier else _ABUTMENT_SHARE
        return max(self.steps(share * span), self.limits[key][0]) / self.per_metre

    def set_out(self, widths: Mapping[str, float]) -> tuple[Design, Layout]:
        """The design and its layout, as `layout_of` would give it."""
        design, spans = at_widths(self.design, widths), self._spans[:1]
        for index, span in enumerate(self._spans[1:]):
            x, y = spans[-1].ring.inner[-1] - span.ring.inner[0]
            spans.append(span.moved(x + (design.piers[index % len(design.piers)].width or 0.0), y))
        if self._twin:
            design = _repeated(design, *(spans[1].origin - spans[0].origin))
        return design, layout_with(design, spans)


def _twinned(design: Design) -> Design:
    """Two of the one span, each with its measures, between rigid ends."""
    measures = tuple(
        measure.model_copy(update={"spans": None}) if isinstance(measure, OnSpans) else measure
        for measure in design.measures
        if not isinstance(measure, WiderAbutments)
    )
    changes = {"arches": design.arches * 2, "abutments": (), "movement": None, "measures": measures}
    return design.model_copy(update=changes)


def _repeated(design: Design, x: float, y: float) -> Design:
    """The voids or columns of the first span, again on the second."""
    fill, spandrels = design.fill, design.spandrels
    if fill is not None and fill.voids:
        more = tuple(void.model_copy(update={"x": void.x + x, "y": void.y + y}) for void in fill.voids)
        fill = fill.model_copy(update={"voids": fill.voids + more})
    if spandrels is not None:
        columns = np.union1d(spandrels.columns, np.add(spandrels.columns, x))
        spandrels = spandrels.model_copy(update={"columns": tuple(columns.tolist())})
    return design.model_copy(update={"fill": fill, "spandrels": spandrels})
