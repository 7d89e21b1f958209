"""Renders the pictures of the gallery and of the steps with ParaView, from their results.

    ./quickstart gallery [MODEL ...]
"""
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple as pv
from PIL import Image
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData

IMAGES = Path(__file__).resolve().parent / "images"
WIDTH = 1000
COLOUR_BAR = 0.1  # its share of the width
CAPTION = 44  # pixels
OVERSAMPLING = 2
INK = [0.15, 0.15, 0.15]

# ParaView makes its classes at run time.
Proxy = Any


@dataclass
class Picture:
    """Panels side by side, one for each time, with one colour bar."""

    draw: Callable[[Proxy, Proxy], None]
    times: list[float]
    colours: str
    limits: tuple[float, float]
    aspect: float  # of a panel: height over width
    index: str = ""  # the .pvd file below output/, if it is not that of a model


def show(source: Proxy, view: Proxy, lit: bool = False) -> Proxy:
    display = pv.Show(source, view)
    pv.ColorBy(display, ("POINTS", "u"))
    display.Ambient, display.Diffuse = (0.3, 0.75) if lit else (1, 0)
    return display


def show_lines(source: Proxy, view: Proxy, colour: list[float], opacity: float) -> None:
    display = pv.Show(source, view)
    display.ColorArrayName = ["POINTS", ""]
    display.SetRepresentationType("Wireframe")
    display.AmbientColor = display.DiffuseColor = colour
    display.Opacity, display.LineWidth = opacity, OVERSAMPLING


def look(view: Proxy, centre: list[float], direction: list[float], half_height: float) -> None:
    view.CameraParallelProjection = 1
    view.CameraFocalPoint = centre
    view.CameraPosition = [c + 10 * half_height * d for c, d in zip(centre, direction)]
    view.CameraViewUp = [0, 0, 1] if direction[0] else [0, 1, 0]
    view.CameraParallelScale = half_height


def flat(source: Proxy, view: Proxy) -> None:
    show(source, view)
    left, right, bottom, top, _, _ = source.GetDataInformation().GetBounds()
    look(view, [(left + right) / 2, (bottom + top) / 2, 0], [0, 0, 1], 0.52 * (top - bottom))


def with_contours(levels: list[float]) -> Callable[[Proxy, Proxy], None]:
    def draw(source: Proxy, view: Proxy) -> None:
        flat(source, view)
        show_lines(pv.Contour(source, ContourBy="u", Isosurfaces=levels), view, [1, 1, 1], 0.55)
    return draw


def relief(source: Proxy, view: Proxy) -> None:
    surface = pv.ExtractSurface(pv.WarpByScalar(source, Scalars="u", ScaleFactor=0.4))
    show(pv.GenerateSurfaceNormals(surface, Splitting=0), view, lit=True)
    look(view, [0.5, 0.5, 0.09], [0.15, -0.8, 1], 0.56)


def space_time(source: Proxy, view: Proxy) -> None:
    """All frames of a 1D run as one sheet, with time to the right and x upwards."""
    columns = []
    for time in source.TimestepValues:
        source.UpdatePipeline(time)
        line = pv.servermanager.Fetch(source)
        order = vtk_to_numpy(line.GetPoints().GetData())[:, 0].argsort()
        columns.append(vtk_to_numpy(line.GetPointData().GetArray("u"))[order])
    values = numpy_to_vtk(np.transpose(columns).ravel(), deep=True)
    values.SetName("u")
    sheet = vtkImageData()
    sheet.SetDimensions(len(columns), len(columns[0]), 1)
    sheet.SetSpacing(2.5 / (len(columns) - 1), 1 / (len(columns[0]) - 1), 1)
    sheet.GetPointData().SetScalars(values)
    producer = pv.TrivialProducer()
    producer.GetClientSideObject().SetOutput(sheet)
    producer.UpdatePipeline()
    flat(producer, view)


def three_quarters(source: Proxy, view: Proxy) -> None:
    """Mirrors the computed quarter, and leaves out the one that faces the camera."""
    behind = pv.Reflect(source, Plane="X", CopyInput=0)
    for quarter in (pv.Reflect(behind, Plane="Y"), pv.Reflect(source, Plane="Y", CopyInput=0)):
        show(quarter, view, lit=True)
    look(view, [0, 0, 0.12], [1, 0.7, 0.65], 1.05)


DIVERGING, SEQUENTIAL, GLOWING = ("Cool to Warm (Extended)", "Viridis (matplotlib)",
                                  "Inferno (matplotlib)")
PICTURES = {
    "delay-2d": Picture(flat, [9.6, 10.8, 12], DIVERGING, (-1.5, 1.5), 1),
    "hutchinson": Picture(flat, [7.2, 12], SEQUENTIAL, (0, 3.6), 0.6),
    "blowflies": Picture(space_time, [400], GLOWING, (0, 18), 0.4),
    "heat-with-memory": Picture(flat, [0.306, 0.9], DIVERGING, (-0.1, 0.1), 0.625),
    "plume": Picture(with_contours([0.01, 0.02, 0.04]), [12], GLOWING, (0, 0.08), 0.5),
    "rotating-bodies": Picture(relief, [np.pi, 2 * np.pi], SEQUENTIAL, (0, 1), 0.8),
    "smith-hutton": Picture(with_contours([0.1, 0.5, 1, 1.5, 1.9]), [10], SEQUENTIAL, (0, 2), 0.5),
    "scroll-ring": Picture(three_quarters, [7, 8], DIVERGING, (-1.5, 1.5), 0.7),
    "step-1": Picture(space_time, [5], DIVERGING, (-1, 1), 0.4, "step-1-stability/step-1.pvd"),
    "step-2": Picture(space_time, [2], SEQUENTIAL, (0, 1), 0.4, "step-2/step-2.pvd"),
    "step-3": Picture(with_contours([0.32, 0.35, 0.85, 0.95]), [1, 2, 3], SEQUENTIAL, (0, 1), 1,
                      "step-3-adaptive/step-3.pvd"),
    "step-4": Picture(space_time, [1], SEQUENTIAL, (0, 0.5), 0.4, "step-4/step-4.pvd"),
    "step-5": Picture(space_time, [1], SEQUENTIAL, (0, 0.12), 0.4, "step-5/step-5.pvd"),
    "step-6": Picture(flat, [1, 2, 3], SEQUENTIAL, (0, 2.5), 1, "step-6/step-6.pvd"),
}


def new_view(width: int, height: int) -> Proxy:
    view = pv.CreateRenderView(ViewSize=[OVERSAMPLING * width, OVERSAMPLING * height],
                               OrientationAxesVisibility=0, UseColorPaletteForBackground=0,
                               Background=[1, 1, 1], UseFXAA=0)
    pv.Render(view)  # The first rendering resets the camera.
    return view


def photograph(view: Proxy, file: Path) -> Image.Image:
    pv.SaveScreenshot(str(file), view)
    pv.Delete(view)
    return Image.open(file).convert("RGB").reduce(OVERSAMPLING)


def caption(text: str, width: int) -> Proxy:
    view = new_view(width, CAPTION)
    pv.Show(pv.Text(Text=text), view, WindowLocation="Upper Center", Color=INK,
            FontSize=18 * OVERSAMPLING)
    return view


def colour_bar(picture: Picture, width: int, height: int) -> Proxy:
    colours = pv.GetColorTransferFunction("u")
    colours.AutomaticRescaleRangeMode = "Never"
    colours.ApplyPreset(picture.colours, True)
    colours.RescaleTransferFunction(*picture.limits)
    view = new_view(width, height)
    bar = pv.GetScalarBar(colours, view)
    pv.SetProperties(bar, Title="", ComponentTitle="", LabelColor=INK, Visibility=1,
                     LabelFontSize=16 * OVERSAMPLING, ScalarBarThickness=16 * OVERSAMPLING,
                     WindowLocation="Any Location", Position=[0.15, 0.07], ScalarBarLength=0.86,
                     AddRangeLabels=0, UseCustomLabels=1,
                     CustomLabels=np.linspace(*picture.limits, 3).tolist())
    return view


def render(name: str, picture: Picture) -> None:
    file = IMAGES / f"gallery-{name}.png"
    width = int(WIDTH * (1 - COLOUR_BAR) / len(picture.times))
    height = int(width * picture.aspect)
    bar_position = width * len(picture.times)
    sheet = Image.new("RGB", (WIDTH, height + CAPTION), "white")
    sheet.paste(photograph(colour_bar(picture, WIDTH - bar_position, height), file),
                (bar_position, 0))
    for panel, wanted in enumerate(picture.times):
        source = pv.OpenDataFile("output/" + (picture.index or f"{name}/solution.pvd"))
        time = min(source.TimestepValues, key=lambda t: abs(t - wanted))
        source.UpdatePipeline(time)
        view = new_view(width, height)
        pv.GetAnimationScene().TimeKeeper.Time = view.ViewTime = time
        picture.draw(source, view)
        pv.GetColorTransferFunction("u").RescaleTransferFunction(*picture.limits)
        sheet.paste(photograph(view, file), (panel * width, 0))
        left, right = source.GetDataInformation().GetBounds()[:2]
        text = (f"t = 0 to {time:.3g} from left to right, x = {left:.3g} to {right:.3g} upwards"
                if picture.draw is space_time else f"t = {time:.3g}")
        sheet.paste(photograph(caption(text, width), file), (panel * width, height))
    sheet.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2).save(file, optimize=True)


if __name__ == "__main__":
    for model in sys.argv[1:] or PICTURES:
        render(model, PICTURES[model])
