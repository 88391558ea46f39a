"""Solids with true curved faces, and STEP files of them in mm."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ....geometry.arrays import Array
from ....geometry.edges import Arc, Edge, Line
from ..text import one_line
from .kernel import require_kernel
from .meshes import COLOURS


@dataclass(frozen=True, eq=False)
class Part:
    """An Open CASCADE solid in mm, with a name and a role that gives its colour."""

    name: str
    role: str
    solid: Any


def extrude(edges: Sequence[Edge], start: float, length: float) -> Any:
    """The solid, in mm, of an outline in the XZ plane drawn out along Y. Its arguments are in m."""
    require_kernel()
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakeWire
    from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
    from OCP.gp import gp_Ax3, gp_Dir, gp_Pln, gp_Pnt, gp_Vec

    wire = BRepBuilderAPI_MakeWire()
    for edge in edges:
        wire.Add(_edge(edge, start))
    # Seen from −Y, where X runs to the right and Z up, the outline is anticlockwise.
    plane = gp_Pln(gp_Ax3(gp_Pnt(0, 1000 * start, 0), gp_Dir(0, -1, 0), gp_Dir(1, 0, 0)))
    face = BRepBuilderAPI_MakeFace(plane, wire.Wire(), True).Face()
    return BRepPrimAPI_MakePrism(face, gp_Vec(0, 1000 * length, 0)).Shape()


def _edge(edge: Edge, y: float) -> Any:
    from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge
    from OCP.GC import GC_MakeArcOfCircle
    from OCP.Geom import Geom_BSplineCurve
    from OCP.gp import gp_Pnt

    def placed(point: Array) -> Any:
        return gp_Pnt(1000 * point[0], 1000 * y, 1000 * point[1])

    def filled(kind: Any, values: Sequence[Any]) -> Any:
        array = kind(1, len(values))
        for number, value in enumerate(values, start=1):
            array.SetValue(number, value)
        return array

    if isinstance(edge, Line):
        return BRepBuilderAPI_MakeEdge(placed(edge.start), placed(edge.end)).Edge()
    if isinstance(edge, Arc):
        arc = GC_MakeArcOfCircle(placed(edge.start), placed(edge.middle), placed(edge.end))
        return BRepBuilderAPI_MakeEdge(arc.Value()).Edge()
    # Built from its control points, the spline is the very curve of the DXF template.
    knots, repeats = np.unique(edge.knots, return_counts=True)
    points, reals, integers = _array_types()
    curve = Geom_BSplineCurve(
        filled(points, [placed(point) for point in edge.controls]),
        filled(reals, knots.tolist()),
        filled(integers, repeats.tolist()),
        3,
    )
    return BRepBuilderAPI_MakeEdge(curve).Edge()


@cache
def _array_types() -> tuple[Any, Any, Any]:
    """Open CASCADE's arrays of points, reals and integers, which version 8 moved and renamed."""
    try:
        from OCP.collections import Array1_double, Array1_gp_Pnt, Array1_int
    except ImportError:
        from OCP.TColgp import TColgp_Array1OfPnt
        from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

        return TColgp_Array1OfPnt, TColStd_Array1OfReal, TColStd_Array1OfInteger
    return Array1_gp_Pnt, Array1_double, Array1_int


def write_part(path: Path, part: Part) -> None:
    """One named solid."""
    document, shapes = _document()
    _add_part(document, shapes, part)
    _write(path, document)


def write_assembly(path: Path, title: str, instances: Iterable[tuple[str, Part, Array]]) -> None:
    """Named instances, each a part and its 4 × 4 motion in m. Each part is stored once.

    CadQuery's own exporter would name each part after its first instance, so the tree is built here.
    """
    from OCP.gp import gp_Trsf
    from OCP.TopLoc import TopLoc_Location

    document, shapes = _document()
    root = shapes.NewShape()
    _name(root, title)
    labels: dict[Part, Any] = {}
    for name, part, matrix in instances:
        if part not in labels:
            labels[part] = _add_part(document, shapes, part)
        motion = gp_Trsf()
        motion.SetValues(*(matrix[:3] * [1, 1, 1, 1000]).ravel().tolist())
        _name(shapes.AddComponent(root, labels[part], TopLoc_Location(motion)), name)
    shapes.UpdateAssemblies()
    _write(path, document)


def _document() -> tuple[Any, Any]:
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDocStd import TDocStd_Document
    from OCP.XCAFDoc import XCAFDoc_DocumentTool

    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    shapes.SetAutoNaming_s(False)
    return document, shapes


def _add_part(document: Any, shapes: Any, part: Part) -> Any:
    from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
    from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

    label = shapes.AddShape(part.solid, False)
    _name(label, part.name)
    colour = Quantity_Color(*COLOURS[part.role][:3], Quantity_TOC_sRGB)
    XCAFDoc_DocumentTool.ColorTool_s(document.Main()).SetColor(label, colour, XCAFDoc_ColorSurf)
    return label


def _name(label: Any, text: str) -> None:
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDataStd import TDataStd_Name

    TDataStd_Name.Set_s(label, TCollection_ExtendedString(_encoded(one_line(text))))


def _encoded(text: str) -> str:
    """Text in the ASCII of ISO 10303-21. Open CASCADE would write raw UTF-8, which other programs garble."""
    return re.sub(
        r"[^ -\[\]-~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text
    )


def _write(path: Path, document: Any) -> None:
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Interface import Interface_Static
    from OCP.Message import Message, Message_Gravity
    from OCP.STEPCAFControl import STEPCAFControl_Writer

    for printer in Message.DefaultMessenger_s().Printers():  # or its statistics go to standard output
        printer.SetTraceLevel(Message_Gravity.Message_Fail)
    writer = STEPCAFControl_Writer()
    # These settings are global, so another exporter in this process may have changed them.
    Interface_Static.SetCVal_s("xstep.cascade.unit", "MM")
    Interface_Static.SetCVal_s("write.step.unit", "MM")
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    if not writer.Transfer(document) or writer.Write(str(path)) != IFSelect_RetDone:
        raise OSError(f"{path.name} was not completed")
