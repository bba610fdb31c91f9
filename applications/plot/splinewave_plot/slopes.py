"""Error curves with their slopes: the figures of the paper and convergence studies."""
from collections import defaultdict
from pathlib import Path
from typing import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from .tables import Floats, InputError, Table, read_description

MARKERS = "o^psDv<>"
SETTINGS = {"degree": "p", "regularity": "r", "final_time": "T", "mu": "μ"}
SIZES = ("level", "cells", "space_dofs", "time_elements", "h_space", "h_time")
TITLES = {
    "table1": "Table 1: coercivity constant in $H^1$",
    "remark33": "Remark 3.3: coercivity constant in $H^2$",
    "figure1": "Figure 1: relative errors of $u'' + \\mu u = f$",
    "figure2": "Figure 2: relative errors of $u'' + \\mu u = f$",
    "figure3": "Figure 3: relative $H^1$ errors of $Q_h$",
    "figure4": "Figure 4: relative errors of a wave at fixed $h_t$",
    "figure5": "Figure 5: relative errors of a wave",
    "figure6": "Figure 6: relative errors of a wave",
}


def last_slope(h: Floats, errors: Floats) -> float | None:
    """The order between the two finest meshes."""
    order = np.argsort(h)
    if len(h) < 2 or h[order[0]] == h[order[1]]:
        return None
    fine, coarse = order[:2]
    return float(np.log(errors[coarse] / errors[fine]) / np.log(h[coarse] / h[fine]))


def draw_curve(axes: Axes, h: Floats, errors: Floats, label: str, style: int) -> None:
    visible = (errors > 0) & (h > 0)
    slope = last_slope(h[visible], errors[visible])
    if not visible.any():
        label += " (zero)"
    elif slope is not None:
        label += f"{': ' if label else ''}slope {round(slope, 2) + 0:.2f}"
    axes.plot(h[visible], errors[visible], marker=MARKERS[style % len(MARKERS)], color=f"C{style}",
              markersize=4, linewidth=1.2, label=label or "one mesh")
    if visible.any():
        axes.set_xscale("log", base=2)
        axes.set_yscale("log")


def finish(axes: Axes, title: str, h_name: str) -> None:
    axes.set(title=title, xlabel=h_name)
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.2), frameon=False)


def panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 3)
    rows = -(-count // columns)
    figure = Figure(figsize=(max(3.3 * columns, 6), 4.6 * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def paper_figure(table: Table, item: str, weight: str) -> Figure:
    rows = np.flatnonzero(np.array(table.texts("item")) == item)
    settings = {name: table.numbers(name, gaps=name == "mu") for name in SETTINGS}
    gap = settings["degree"] - settings["regularity"]
    quantities = table.texts("quantity")
    values = table.numbers("value")
    in_space = item == "figure4"
    h = (1 / table.numbers("space_elements", gaps=True) if in_space
         else settings["final_time"] / table.numbers("time_elements"))

    def describe(row: int, names: list[str]) -> list[str]:
        return [f"{SETTINGS[name]} = {settings[name][row]:g}" for name in names]

    used = [name for name in SETTINGS if not np.isnan(settings[name][rows]).all()]
    varied = [name for name in used if len(set(settings[name][rows])) > 1]
    curves: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        names, panel = varied, quantities[row]
        if item == "figure3":
            names = [name for name in varied if name != "regularity"]
            panel = f"r = p − {gap[row]:g}"
        elif panel == "coercivity":
            names = [name for name in varied if name != "final_time"]
            panel = f"T = {settings['final_time'][row]:g}"
        curves[panel][", ".join(describe(row, names))].append(row)

    labels = list(dict.fromkeys(label for labelled in curves.values() for label in labelled))
    figure, all_axes = panels(len(curves))
    for axes, (panel, labelled) in zip(all_axes, curves.items()):
        for label, members in labelled.items():
            draw_curve(axes, h[members], values[members], label, labels.index(label))
        if item == "table1" and weight == "exponential":
            final_time = settings["final_time"][next(iter(labelled.values()))[0]]
            axes.axhline(1 / (2 * np.e * final_time), color="black", linestyle="--", linewidth=1,
                         label="1 / (2eT)")
        finish(axes, panel, "$h_x$" if in_space else "$h$")
    shared = describe(rows[0], [name for name in used if name not in varied])
    shared += ["no weight"] if weight == "none" else []
    figure.suptitle(", ".join([TITLES[item], *shared]))
    return figure


def paper_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    table = Table(path, ["item", "quantity", *SETTINGS, "time_elements", "space_elements", "value"])
    weight = read_description(path.with_name("paper.json")).get("weight", "exponential")
    for item in dict.fromkeys(table.texts("item")):
        if item not in TITLES:
            raise InputError(path, f'"{item}" is no item of splinewave-paper')
        yield item, paper_figure(table, item, weight)


def order_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    table = Table(path, [*SETTINGS, "weight", "order_H1", "conjectured_H1"])
    degrees, regularities = table.numbers("degree"), table.numbers("regularity")
    orders = table.numbers("order_H1", gaps=True)
    optimal = table.numbers("conjectured_H1") == degrees
    groups: dict[str, list[int]] = defaultdict(list)
    for row, (weight, final_time, mu) in enumerate(
            zip(table.texts("weight"), table.numbers("final_time"), table.numbers("mu"))):
        groups[f"weight: {weight}, T = {final_time:g}, μ = {mu:g}"].append(row)
    figure, all_axes = panels(len(groups))
    figure.set_figwidth(max(1.4 * figure.get_figwidth(), 8))
    for axes, (title, rows) in zip(all_axes, groups.items()):
        axes.scatter(degrees[rows], regularities[rows], s=900, marker="s",
                     c=np.where(optimal[rows], "#b8dcf2", "#fbd9b5"))
        for row in rows:
            axes.text(degrees[row], regularities[row], f"{orders[row]:.2f}".replace("nan", "?"),
                      ha="center", va="center", fontsize="small")
        axes.set(title=title, xlabel="degree p", ylabel="regularity r",
                 xticks=np.unique(degrees), yticks=np.unique(regularities),
                 xlim=(degrees.min() - 0.6, degrees.max() + 0.6),
                 ylim=(regularities.min() - 0.6, regularities.max() + 0.6))
    figure.suptitle("Observed orders in $H^1$. The conjecture gives p (blue) or p − 1 (orange).")
    yield "orders", figure


def convergence_figures(path: Path) -> Iterator[tuple[str, Figure]]:
    table = Table(path, ["h_space", "h_time"])
    h_time = table.numbers("h_time")
    in_time = h_time.min() < h_time.max()
    h = h_time if in_time else table.numbers("h_space")
    groups: dict[str, list[str]] = defaultdict(list)
    for name in table.names:
        if name not in SIZES and "order" not in name:
            at_end = name.startswith("final_")
            groups["at the final time" if at_end else "over space and time"].append(name)
    if not groups:
        raise InputError(path, "it has no column of errors")
    figure, all_axes = panels(len(groups))
    for axes, (title, names) in zip(all_axes, groups.items()):
        for style, name in enumerate(names):
            draw_curve(axes, h, table.numbers(name, gaps=True), name.removeprefix("final_"), style)
        finish(axes, f"Errors {title}", "$h_t$" if in_time else "$h_x$")
    yield "convergence", figure
