"""The gradient of a misfit on the grid of a model."""
from pathlib import Path
from typing import Iterator

import numpy as np
from matplotlib.figure import Figure

from .signals import clipped_amplitude
from .tables import Floats, InputError, read_description

QUANTITIES = {"gradient.npy": "wave speed", "gradient-density.npy": "density"}


def read_gradient(path: Path) -> tuple[Floats, list[Floats]]:
    """The values with x as their first index, and the coordinates along each axis."""
    try:
        values = np.load(path, mmap_mode="r")
    except (OSError, ValueError, EOFError) as error:
        raise InputError(path, f"it cannot be read as an array ({error})") from error
    try:
        grid = read_description(path.parent / "summary.json")["gradients"][path.name]
        values = values.transpose(np.argsort(grid["axes"]))
        return values, [origin + spacing * np.arange(count) for origin, spacing, count
                        in zip(grid["origin"], grid["spacing"], values.shape, strict=True)]
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(path, "summary.json does not describe its grid") from error


def gradient_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    values, coordinates = read_gradient(path)
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.add_subplot()
    title = f"Derivative of the misfit by the {QUANTITIES[path.name]}"
    names = "xyz"
    if values.ndim == 3:
        middle = values.shape[1] // 2
        title += f" at y = {coordinates.pop(1)[middle]:g}"
        values, names = values[:, middle], "xz"
    if values.ndim == 1:
        axes.plot(coordinates[0], values)
        axes.grid(alpha=0.3)
    else:
        limit = clipped_amplitude(values, 99)
        image = axes.pcolormesh(*coordinates, values.T, shading="nearest", cmap="RdBu_r",
                                vmin=-limit, vmax=limit, rasterized=True)
        axes.set(ylabel=names[1], aspect="equal")
        figure.colorbar(image, ax=axes, extend="both")
    axes.set(title=title, xlabel="x")
    yield path.stem, figure
