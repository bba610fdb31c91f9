"""Turns fields on simplices into images."""
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .tables import Floats, Integers
from .vtk import Snapshot

PIXELS = 600
# With its corners sorted by height and 1, 2 or 3 of them below a plane, the triangles in which a
# tetrahedron meets the plane. Each of their corners lies on an edge.
CUTS = {
    1: [[[0, 1], [0, 2], [0, 3]]],
    2: [[[0, 2], [0, 3], [1, 3]], [[0, 2], [1, 3], [1, 2]]],
    3: [[[0, 3], [1, 3], [2, 3]]],
}


def middle_section(solid: Snapshot) -> Snapshot:
    """The cut through a 3D snapshot at half its height."""
    z = solid.points[:, 2]
    level = (z.min() + z.max()) / 2
    below = (z[solid.simplices] <= level).sum(axis=1)
    parts = []
    for count, triangles in CUTS.items():
        cut = solid.simplices[below == count]
        ascending = np.take_along_axis(cut, np.argsort(z[cut], axis=1), axis=1)
        parts.append(ascending[:, np.array(triangles)].reshape(-1, 2))
    low, high = np.concatenate(parts).T
    share = (level - z[low]) / (z[high] - z[low])
    points = solid.points[low] + share[:, None] * (solid.points[high] - solid.points[low])
    return Snapshot(points, np.arange(len(points)).reshape(-1, 3),
                    {name: field[low] + share * (field[high] - field[low])
                     for name, field in solid.fields.items()})


def triangle_at_pixels(corners: Floats, width: int, height: int) -> Integers:
    """Paints each triangle in the colour of its number. A pixel outside the mesh gets -1."""
    figure = Figure(figsize=(width, height), dpi=1, facecolor="black")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    places = 256 ** np.arange(3)
    colours = (np.arange(1, len(corners) + 1)[:, None] // places % 256) / 255
    axes.add_collection(PolyCollection(corners, facecolors=colours, linewidths=0,
                                       antialiaseds=False, snap=False), autolim=False)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    numbers: Integers = np.asarray(canvas.buffer_rgba())[::-1, :, :3] @ places - 1
    return numbers


class Raster:
    """Linear interpolation from the points of a planar mesh to pixels, set up once."""

    def __init__(self, mesh: Snapshot) -> None:
        low, high = mesh.points[:, :2].min(axis=0), mesh.points[:, :2].max(axis=0)
        self.extent = (low[0], high[0], low[1], high[1])
        size = np.maximum(np.round(PIXELS * (high - low) / (high - low).max()), PIXELS // 4)
        corners = ((mesh.points[:, :2] - low) / (high - low) * size)[mesh.simplices]
        has_area = np.abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) > 1e-9
        corners, simplices = corners[has_area], mesh.simplices[has_area]
        numbers = triangle_at_pixels(corners, int(size[0]), int(size[1]))
        self.inside = numbers >= 0
        self.indices = simplices[numbers[self.inside]]

        corners = corners[numbers[self.inside]]
        centres = np.argwhere(self.inside)[:, ::-1] + 0.5
        edges = (corners[:, 1:] - corners[:, :1]).transpose(0, 2, 1)
        shares = np.linalg.solve(edges, (centres - corners[:, 0])[:, :, None])[:, :, 0]
        # A triangle also paints pixels that it only touches; these must not extrapolate.
        weights = np.maximum(np.column_stack([1 - shares.sum(axis=1), shares]), 0)
        self.weights = weights / weights.sum(axis=1, keepdims=True)

    def image(self, field: Floats) -> Floats:
        """Rows ascend in y. Pixels outside the mesh are NaN."""
        image = np.full(self.inside.shape, np.nan)
        image[self.inside] = (field[self.indices] * self.weights).sum(axis=1)
        return image
