"""The command line of splinewave-plot."""
import argparse
import sys
from pathlib import Path

from .fields import Movie
from .gradients import QUANTITIES, gradient_figures
from .signals import energy_figures, trace_figures
from .slopes import convergence_figures, order_figures, paper_figures
from .tables import InputError, read_description

TABLES = {
    "paper.csv": paper_figures,
    "orders.csv": order_figures,
    "convergence.csv": convergence_figures,
    "receivers.csv": trace_figures,
    "energy.csv": energy_figures,
    **dict.fromkeys(QUANTITIES, gradient_figures),
}
COLLECTION = "solution.pvd"


def read_arguments(version: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="splinewave-plot",
        description="Draws what it finds in an output folder of splinewave or splinewave-paper: "
        + ", ".join([*TABLES, COLLECTION]) + ".",
        epilog="Exit status: 0 done, 1 the run failed, 2 the input was refused.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--output", type=Path, metavar="DIR",
                        help="where the pictures go (default: the folder itself)")
    parser.add_argument("--format", choices=["png", "pdf", "svg"], default="png",
                        help="of the still pictures (default: png)")
    parser.add_argument("--field", default="value", metavar="NAME",
                        help="what the snapshots show: value (default) or velocity")
    parser.add_argument("--no-animation", action="store_true", help="leave out animation.gif")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version}")
    return parser.parse_args()


def draw(arguments: argparse.Namespace) -> None:
    """Reads every file before it writes any picture."""
    folder: Path = arguments.folder
    output: Path = arguments.output or folder
    if not folder.is_dir():
        raise InputError(folder, "it is not a folder")
    read_description(folder / "summary.json")
    figures = [figure for name, figures_of in TABLES.items() if (folder / name).exists()
               for figure in figures_of(folder / name)]
    movie = Movie(folder / COLLECTION, arguments.field) if (folder / COLLECTION).exists() else None
    figures += movie.figures() if movie else []
    if not figures:
        raise InputError(folder, "nothing to draw: it has none of "
                         + ", ".join([*TABLES, COLLECTION]))
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("--output", f"{output}: {error.strerror}") from error
    for name, figure in figures:
        path = output / f"{name}.{arguments.format}"
        figure.savefig(path)
        print(path)
    if movie and len(movie.frames) > 1 and not arguments.no_animation:
        movie.save_animation(output / "animation.gif")
        print(output / "animation.gif")


def main(version: str) -> int:
    try:
        draw(read_arguments(version))
    except (InputError, OSError) as error:
        print(f"splinewave-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
