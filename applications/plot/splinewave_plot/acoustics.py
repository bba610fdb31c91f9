"""What room acousticians read from an impulse response: its spectrum and its decay."""
from typing import Iterator

import numpy as np
from matplotlib.figure import Figure

from .tables import Floats

LEAST_SAMPLES = 16


def decibels(energy: Floats) -> Floats:
    """Relative to the largest value, and not below -200."""
    levels: Floats = 10 * np.log10(np.maximum(energy / energy.max(), 1e-20))
    return levels


def decay_curve(trace: Floats) -> Floats:
    """The energy that is still to come (Schroeder 1965), in decibels."""
    return decibels(np.cumsum(trace[::-1] ** 2)[::-1])


def reverberation_time(times: Floats, trace: Floats) -> float | None:
    """T30 of ISO 3382: the time for 60 dB at the slope of the decay curve from -5 to -35 dB.

    The curve of any record plunges at its end. So there is no result unless the last tenth of
    the record holds 45 dB less than all of it.
    """
    levels = decay_curve(trace)
    fitted = (levels <= -5) & (levels >= -35)
    if levels[9 * len(levels) // 10] > -45 or np.unique(levels[fitted]).size < 3:
        return None
    return float(-60 / np.polyfit(times[fitted], levels[fitted], 1)[0])


def spectrum_figure(times: Floats, traces: dict[str, Floats]) -> Figure:
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot()
    frequencies = np.fft.rfftfreq(len(times), times[1] - times[0])[1:]
    levels = decibels(np.abs(np.fft.rfft(list(traces.values())))[:, 1:] ** 2 + 1e-300)
    for name, level in zip(traces, levels):
        axes.semilogx(frequencies, level, linewidth=1, label=name)
    highest = frequencies[levels.max(axis=0) > -60][-1]
    axes.set(title="Spectrum", xlabel="frequency", ylabel="dB", ylim=(-80, 3),
             xlim=(frequencies[0], min(2 * highest, frequencies[-1])))
    axes.grid(alpha=0.3, which="both")
    axes.legend(fontsize="small")
    return figure


def decay_figure(times: Floats, traces: dict[str, Floats]) -> Figure:
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.add_subplot()
    for name, trace in traces.items():
        time = reverberation_time(times, trace)
        result = "too little decay for T30" if time is None else f"T30 = {time:.3g}"
        axes.plot(times, decay_curve(trace), linewidth=1, label=f"{name}: {result}")
    axes.axhspan(-35, -5, color="0.93")
    axes.set(title="Decay curve", xlabel="t", ylabel="dB", ylim=(-70, 3))
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    return figure


def response_figures(times: Floats, traces: dict[str, Floats]) -> Iterator[tuple[str, Figure]]:
    """Both need equal steps in time, and leave out the traces that are zero."""
    largest = max(np.abs(trace).max() for trace in traces.values())
    steps = np.diff(times)
    if len(times) < LEAST_SAMPLES or largest == 0 or not np.ptp(steps) < 1e-3 * steps.mean():
        return
    moving = {name: trace / largest for name, trace in traces.items()
              if np.abs(trace).max() > 1e-100 * largest}
    yield "spectrum", spectrum_figure(times, moving)
    yield "decay", decay_figure(times, moving)
