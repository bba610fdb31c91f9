"""Functions of time: receiver traces, shot gathers and the energy."""
from pathlib import Path
from typing import Iterator

import numpy as np
from matplotlib.figure import Figure

from .acoustics import response_figures
from .tables import Floats, InputError, Table, read_description

MOST_TRACES = 8
MOST_GATHERS = 100


def spread(count: int, most: int) -> list[int]:
    """At most `most` evenly spaced indices, with the first and the last."""
    return sorted({round(index) for index in np.linspace(0, count - 1, min(most, count))})


def clipped_amplitude(values: Floats, percentile: float) -> float:
    """A colour limit that a few large values, as at a source, do not decide. It is positive."""
    sizes = np.abs(values[np.isfinite(values)])
    if not sizes.any():
        return 1.0
    return float(max(np.percentile(sizes, percentile), 0.02 * sizes.max()))


def receiver_positions(folder: Path, count: int) -> Floats | None:
    try:
        positions = np.array(read_description(folder / "summary.json").get("receivers"), float)
    except (TypeError, ValueError):
        return None
    return positions if positions.ndim == 2 and len(positions) == count else None


def gather_axis(positions: Floats | None, count: int) -> tuple[Floats, str]:
    """The coordinate along which the receivers are lined up, or else their numbers."""
    if positions is not None:
        direction = int(np.argmax(np.ptp(positions, axis=0)))
        steps = np.diff(positions[:, direction])
        if (steps > 0).all() or (steps < 0).all():
            return positions[:, direction], f"receiver {'xyz'[direction]}"
    return np.arange(1.0, count + 1), "receiver"


def gather_figure(times: Floats, traces: Floats, positions: Floats | None,
                  title: str = "Shot gather") -> Figure:
    figure = Figure(figsize=(7, 6), layout="constrained")
    axes = figure.add_subplot()
    places, name = gather_axis(positions, len(traces))
    limit = clipped_amplitude(traces, 99)
    image = axes.pcolormesh(places, times, traces.T, shading="nearest", cmap="gray_r",
                            vmin=-limit, vmax=limit, rasterized=True)
    axes.set(title=title, xlabel=name, ylabel="t")
    axes.invert_yaxis()
    figure.colorbar(image, ax=axes, extend="both", label="value")
    return figure


def point_text(point: Floats) -> str:
    return f"({', '.join(f'{x:g}' for x in point)})"


def shot_locations(folder: Path, traces: int) -> Floats | None:
    """Those of a survey with several shots, each of which has as many traces."""
    try:
        locations = np.array(read_description(folder / "summary.json").get("shots"), float)
    except (TypeError, ValueError):
        return None
    fits = locations.ndim == 2 and len(locations) > 1 and traces % len(locations) == 0
    return locations if fits else None


def shot_figures(times: Floats, traces: Floats, positions: Floats | None,
                 locations: Floats) -> Iterator[tuple[str, Figure]]:
    width = len(traces) // len(locations)
    for shot in spread(len(locations), MOST_GATHERS):
        own = slice(shot * width, (shot + 1) * width)
        yield (f"gather-{shot + 1:0{len(str(len(locations)))}}",
               gather_figure(times, traces[own], None if positions is None else positions[own],
                             f"Shot {shot + 1} at {point_text(locations[shot])}"))


def trace_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    table = Table(path, ["t"])
    names = [name for name in table.names if name != "t"]
    if not names:
        raise InputError(path, "it has no column for a receiver")
    times = table.numbers("t")
    traces = np.array([table.numbers(name) for name in names])
    positions = receiver_positions(path.parent, len(names))

    shown = spread(len(names), MOST_TRACES)
    figure = Figure(figsize=(8, 1.4 + 1.1 * len(shown)), layout="constrained")
    column = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    for axes, index in zip(column, shown):
        label = names[index]
        if positions is not None:
            label += f" at {point_text(positions[index])}"
        axes.plot(times, traces[index], linewidth=1, marker="o" if len(times) == 1 else None)
        axes.set_title(label, loc="right", fontsize="small", pad=2)
        axes.grid(alpha=0.3)
    column[-1].set_xlabel("t")
    figure.suptitle("Traces" if len(shown) == len(names)
                    else f"Traces of {len(shown)} of the {len(names)} receivers")
    yield "traces", figure
    yield from response_figures(times, {names[index]: traces[index] for index in shown})
    locations = shot_locations(path.parent, len(names))
    if locations is not None and len(times) > 1:
        yield from shot_figures(times, traces, positions, locations)
    elif len(names) >= MOST_TRACES and len(times) > 1:
        yield "gather", gather_figure(times, traces, positions)


def energy_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    table = Table(path, ["t", "energy"])
    times, energy = table.numbers("t"), table.numbers("energy")
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.plot(times, energy)
    # An axis from zero keeps round-off from looking like a drift; the title gives the change.
    axes.set_ylim(0, 1.1 * energy.max() if energy.max() > 0 else 1)
    change = f", relative change {energy[-1] / energy[0] - 1:+.2e}" if energy[0] > 0 else ""
    axes.set(title=f"Energy{change}", xlabel="t")
    axes.grid(alpha=0.3)
    yield "energy", figure
