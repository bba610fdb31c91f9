"""Snapshots of the wave, the medium, and an animation."""
from pathlib import Path
from typing import Iterator

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from PIL import Image

from .raster import Raster, middle_section
from .signals import clipped_amplitude, spread
from .tables import Floats, InputError
from .vtk import Snapshot, read_collection, read_snapshot

MOST_PANELS = 6
MOST_FRAMES = 120
# With an odd number of colours, noise around zero does not flicker between two.
WAVE_COLOURS = colormaps["RdBu_r"].resampled(255)
MEDIUM = ("wave_speed", "density", "damping")


class Movie:
    """One field over time: curves in 1D, images in 2D, and images of the middle plane in 3D."""

    def __init__(self, path: Path, field: str) -> None:
        self.field = field
        self.raster: Raster | None = None
        self.plane = ""
        self.times: list[float] = []
        self.frames: list[Floats] = []
        self.medium: dict[str, Floats] = {}
        collection = read_collection(path)
        for index in spread(len(collection), MOST_FRAMES):
            self.add(*collection[index])

    def add(self, time: float, paths: list[Path]) -> None:
        snapshot = read_snapshot(paths)
        if self.field not in snapshot.fields:
            raise InputError(paths[0], f'it has no field "{self.field}", only '
                             + ", ".join(snapshot.fields))
        if not np.isfinite(snapshot.fields[self.field]).all():
            raise InputError(paths[0], f'the field "{self.field}" is not finite')
        if snapshot.dimension == 3:
            snapshot = middle_section(snapshot)
            if len(snapshot.points) == 0:
                raise InputError(paths[0], "no cell lies at half the height of the mesh")
            self.plane = f", z = {snapshot.points[0, 2]:g}"
        if not self.frames:
            self.set_mesh(snapshot)
        elif not np.array_equal(snapshot.points, self.points):
            raise InputError(paths[0], "its mesh is not that of the first snapshot")
        self.times.append(time)
        self.frames.append(self.sample(snapshot.fields[self.field]))

    def set_mesh(self, snapshot: Snapshot) -> None:
        self.points = snapshot.points
        if snapshot.dimension == 2:
            self.raster = Raster(snapshot)
        else:
            lines = snapshot.simplices
            self.along_x = lines[np.argsort(self.points[lines[:, 0], 0])].ravel()
        self.medium = {name: self.sample(values) for name, values in snapshot.fields.items()
                       if name in MEDIUM and np.ptp(values) > 1e-6 * np.abs(values).max()}

    def sample(self, values: Floats) -> Floats:
        return self.raster.image(values) if self.raster else np.take(values, self.along_x)

    def shape(self) -> float:
        """Height over width of a panel."""
        return self.frames[0].shape[0] / self.frames[0].shape[1] if self.raster else 0.5

    def draw(self, axes: Axes, values: Floats, limit: float | None) -> None:
        """A wave between -limit and limit, or without a limit a property of the medium."""
        axes.set_xlabel("x")
        if not self.raster:
            axes.plot(self.points[self.along_x, 0], values)
            axes.set_ylim((-1.05 * limit, 1.05 * limit) if limit else (None, None))
            axes.grid(alpha=0.3)
            return
        placement = {"origin": "lower", "extent": self.raster.extent, "aspect": "auto"}
        image = axes.imshow(values, cmap=WAVE_COLOURS if limit else "viridis",
                            vmin=limit and -limit, vmax=limit, **placement)
        axes.set(ylabel="y", facecolor="0.45")
        axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.035, 1)),
                             extend="both" if limit else "neither")
        backdrop = self.medium.get("wave_speed", self.medium.get("density"))
        if limit and backdrop is not None:
            shade = LinearSegmentedColormap.from_list(
                "shade", [(0, 0, 0, 0), (0, 0, 0, 0.22)])
            axes.imshow(backdrop, cmap=shade, **placement)

    def limit(self, frame: Floats) -> float:
        return clipped_amplitude(frame, 99.7 if self.raster else 100)

    def panels(self, count: int) -> tuple[Figure, list[Axes]]:
        columns = min(count, 2 if self.shape() < 0.7 or count == 4 else 3)
        rows = -(-count // columns)
        width = (5.6 if count == 1 else 7.8 / max(columns, 2)) / max(self.shape(), 1)
        # Margins in inches, since automatic layouts cut off the labels of axes of fixed shape.
        left, right, bottom, top = 0.85, 1.05 if self.raster else 0.25, 0.55, 0.45
        panel = np.array([width, width * self.shape()])
        cell = panel + (left + right, bottom + top)
        size = cell * (columns, rows)
        figure = Figure(figsize=size)
        corners = [cell * (index % columns, rows - 1 - index // columns) + (left, bottom)
                   for index in range(count)]
        return figure, [figure.add_axes((*corner / size, *panel / size)) for corner in corners]

    def draw_frame(self, axes: Axes, index: int, limit: float) -> None:
        self.draw(axes, self.frames[index], limit)
        axes.set_title(self.title(index))

    def title(self, index: int) -> str:
        return f"{self.field} at t = {self.times[index]:.4g}{self.plane}"

    def figures(self) -> Iterator[tuple[str, Figure]]:
        if not self.frames:
            return
        # A wave that starts at rest has nothing to show at first.
        first = int(len(self.frames) > MOST_PANELS and not np.nan_to_num(self.frames[0]).any())
        shown = spread(len(self.frames), MOST_PANELS + first)[first:]
        figure, all_axes = self.panels(len(shown))
        for axes, index in zip(all_axes, shown):
            self.draw_frame(axes, index, self.limit(self.frames[index]))
        yield "snapshots", figure
        if self.medium:
            figure, all_axes = self.panels(len(self.medium))
            for axes, (name, values) in zip(all_axes, self.medium.items()):
                self.draw(axes, values, None)
                axes.set_title(name.replace("_", " ") + self.plane)
            yield "medium", figure

    def save_animation(self, path: Path) -> None:
        """All frames share one scale, that of a typical frame in 2D and of the largest in 1D."""
        limits = [self.limit(frame) for frame in self.frames if np.nan_to_num(frame).any()] or [1]
        limit = float(np.median(limits)) if self.raster else max(limits)
        figure, (axes,) = self.panels(1)
        canvas = FigureCanvasAgg(figure)
        self.draw_frame(axes, 0, limit)
        pictures = []
        for index, frame in enumerate(self.frames):
            if self.raster:
                axes.images[0].set_data(frame)
            else:
                axes.lines[0].set_ydata(frame)
            axes.set_title(self.title(index))
            canvas.draw()
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            pictures.append(picture.quantize(method=Image.Quantize.MAXCOVERAGE,
                                             dither=Image.Dither.NONE))
        pictures[0].save(path, save_all=True, append_images=pictures[1:], loop=0,
                         duration=int(np.clip(5000 / len(pictures), 50, 400)))
