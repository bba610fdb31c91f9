#!/usr/bin/env python3
"""Starts splinewave-plot with a Python that has matplotlib, which the first on PATH may lack."""
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

VERSION = "@PROJECT_VERSION@"
PACKAGE_PATHS = "@SPLINEWAVE_PLOT_PATHS@".split(":")
RELAUNCHED = "SPLINEWAVE_PLOT_RELAUNCHED"


def relaunch_with_matplotlib() -> None:
    for folder in ["/usr/bin", *os.get_exec_path()]:
        python = os.path.join(folder, "python3")
        if not os.path.isabs(python) or not os.access(python, os.X_OK):
            continue
        if subprocess.run([python, "-c", "import matplotlib"], capture_output=True).returncode == 0:
            os.execve(python, [python, __file__, *sys.argv[1:]], {**os.environ, RELAUNCHED: "1"})


def main() -> int:
    if importlib.util.find_spec("matplotlib") is None:
        if RELAUNCHED not in os.environ:
            relaunch_with_matplotlib()
        sys.exit("splinewave-plot: no python3 has matplotlib; install python3-matplotlib")
    here = Path(__file__).resolve().parent
    sys.path[:0] = [str(here / path) for path in PACKAGE_PATHS]
    sys.dont_write_bytecode = True
    from splinewave_plot import command
    return command.main(VERSION)


if __name__ == "__main__":
    sys.exit(main())
