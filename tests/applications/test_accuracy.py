"""Accuracy on random problems with known solutions. SPLINEWAVE_SEEDS=0:54 runs other seeds."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from known_waves import random_problem

PROGRAM = Path(os.environ["SPLINEWAVE_PROGRAMS"]) / "splinewave"


def solve(problem):
    """The summary, and the true error."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.prm").write_text(
            "".join(f"set {entry} = {value}\n" for entry, value in problem.entries.items()))
        subprocess.run([PROGRAM, folder / "case.prm", "--quiet", "--output", folder / "out"],
                       check=True)
        summary = json.loads((folder / "out/summary.json").read_text())
        if problem.trace is None:
            return summary, summary["relative_errors"]["final_l2"]
        times, *traces = np.loadtxt(folder / "out/receivers.csv", delimiter=",", skiprows=1).T
    exact = np.array([problem.trace(np.array(x), times) for x in summary["receivers"]])
    return summary, np.linalg.norm(traces - exact) / np.linalg.norm(exact)


class AccuracyTest(unittest.TestCase):
    def test_the_error_is_below_the_accuracy_and_near_its_estimate(self):
        shares = []
        for seed in range(*map(int, os.environ.get("SPLINEWAVE_SEEDS", "0:12").split(":"))):
            name, problem = random_problem(seed)
            summary, error = solve(problem)
            accuracy, estimate = problem.entries["Accuracy"], summary["estimated_error"]
            shares.append(error / accuracy)
            print(f"{seed:3} {name:11} accuracy {accuracy:.1e}: error / accuracy {shares[-1]:.3f}, "
                  f"estimate / error {estimate / error:.2f}, {summary['attempts']} attempts, "
                  f"{summary['seconds']:.2f} s", flush=True)
            with self.subTest(seed=seed):
                self.assertLessEqual(estimate, accuracy)
                self.assertLess(error, 2 * accuracy)
                self.assertLess(max(estimate / error, error / estimate), 5)
        self.assertGreaterEqual(np.mean(np.array(shares) <= 1), 0.9)


if __name__ == "__main__":
    unittest.main()
