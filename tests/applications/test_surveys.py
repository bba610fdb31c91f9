"""Surveys against single runs, and their gradients against differences of the misfit."""
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import segyio

PROGRAMS = Path(os.environ["SPLINEWAVE_PROGRAMS"])
SHOTS = [(0.3, 0.2), (0.45, 0.25), (0.55, 0.2), (0.62, 0.3), (0.35, 0.3)]
RECEIVERS = np.array([(0.32, 0.5), (0.4, 0.1), (0.44, 0.45)])
SAMPLES = 41


def points(rows):
    return "; ".join(", ".join(map(str, row)) for row in rows)


CASE = f"""
set Mesh/Generator = subdivided_hyper_rectangle
set Mesh/Arguments = 10, 8 : 0, 0 : 1, 0.8 : true
set Space/Degree = 2
set Space/Mass = lumped
set Time/Final time = 1
set Time/Elements = 16
set Time/Elements per slab = 4
set Wave speed grid/File = speed.npy
set Wave speed grid/Spacing = 0.04
set Wave speed grid/Scale = 0.001
set Density grid/File = density.npy
set Density grid/Spacing = 0.2
set Density grid/Fastest axis = first
set Point sources/Locations = {points(SHOTS)}
set Point sources/Signals = ricker(t - 0.4, 2.5)
set Point sources/Shots = separate
set Boundary/Absorbing = 0, 1, 3
set Boundary/Neumann = 2
set Boundary/Absorbing layer = 0.2
set Boundary/Layer = matched
set Solver/Tolerance = 1e-11
set Output/Receivers = {points(RECEIVERS)}
set Output/Receiver samples = {SAMPLES}
"""


class SurveyTest(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)
        self.random = np.random.default_rng(16)
        self.speed = 1000 + 200 * self.random.random((26, 21))
        self.density = 1 + self.random.random((5, 6))
        np.save(self.folder / "speed.npy", self.speed)
        np.save(self.folder / "density.npy", self.density)
        (self.folder / "case.prm").write_text(CASE)

    def command(self, entries, ranks=1, output="out"):
        words = [word for entry in entries for word in ([entry] if entry[0] == "-"
                                                        else ["--set", entry])]
        launcher = [os.environ["SPLINEWAVE_MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        return [*launcher, PROGRAMS / "splinewave", "case.prm", "--output", output, *words]

    def run_case(self, *entries, status=0, **options):
        done = subprocess.run(self.command(entries, **options), cwd=self.folder, text=True,
                              capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def table(self, name="receivers.csv", output="out"):
        return np.loadtxt(self.folder / output / name, delimiter=",", skiprows=1)

    def summary(self, output="out"):
        return json.loads((self.folder / output / "summary.json").read_text())

    def misfit(self, *entries):
        self.run_case(*entries, output="other")
        return self.summary("other")["misfit"]

    def observe(self, *entries):
        """Traces of a faster medium, in the folder `data`."""
        self.run_case("Wave speed grid/Scale=0.00105", *entries, output="data")
        return "Gradient/Observed=data/receivers.csv"

    def assert_close(self, found, expected, tolerance=1e-8):
        self.assertEqual(found.shape, expected.shape)
        self.assertLess(abs(found - expected).max(), tolerance * abs(expected).max())

    def assert_same_results(self, other):
        for name in ("receivers.csv", "gradient-signals.csv"):
            self.assert_close(self.table(name)[:, 1:], self.table(name, other)[:, 1:])
        for name in ("gradient.npy", "gradient-density.npy"):
            self.assert_close(*(np.load(self.folder / out / name) for out in ("out", other)))
        self.assertAlmostEqual(self.summary()["misfit"] / self.summary(other)["misfit"], 1)
        self.assertEqual(sorted(path.name for path in (self.folder / "out").iterdir()),
                         sorted(self.summary(other)["files"]))

    def test_separate_shots_with_moving_receivers_equal_single_runs(self):
        places = [RECEIVERS + shot - SHOTS[0] for shot in np.array(SHOTS)]
        singles = []
        for shot, receivers in zip(SHOTS, places):
            self.run_case(f"Point sources/Locations={points([shot])}",
                          f"Output/Receivers={points(receivers)}")
            singles.append(self.table()[:, 1:])
        for solver, ranks, groups in (("sweep", 1, 1), ("schur", 1, 1), ("schur", 2, 1),
                                      ("sweep", 2, 2), ("schur", 3, 2)):
            with self.subTest(solver=solver, ranks=ranks, groups=groups):
                report = self.run_case("Output/Receivers move=yes", "Output/Trace formats=segy",
                                       f"Solver/Preconditioner={solver}",
                                       f"Point sources/Groups={groups}", ranks=ranks)
                self.assertEqual("2 groups" in report, groups == 2)
                self.assertEqual("shots at a time" in report, solver == "schur")
                self.assert_close(self.table()[:, 1:], np.hstack(singles))
        self.assert_close(np.array(self.summary()["receivers"]), np.vstack(places))
        with segyio.open(self.folder / "out/receivers.sgy", ignore_geometry=True) as file:
            self.assertEqual(list(file.attributes(segyio.su.fldr)), list(np.repeat(range(1, 6), 3)))
            self.assertEqual(list(file.attributes(segyio.su.sx))[::3],
                             [round(1e4 * x) for x, _ in SHOTS])

    def test_gradients_are_the_slopes_of_the_misfit(self):
        observed = self.observe()
        self.run_case(observed, ranks=2)
        differences = self.table()[:, 1:] - self.table(output="data")[:, 1:]
        misfit = self.summary()["misfit"]
        self.assertAlmostEqual(misfit / (0.5 * (differences**2).sum() / (SAMPLES - 1)), 1)
        # The matched layer follows the speed in it.
        inside = np.zeros_like(self.speed)
        inside[7:-7, :-7] = 100
        for section, name, model, size in (("Wave speed", "gradient", self.speed, inside),
                                           ("Density", "gradient-density", self.density, 1)):
            gradient = np.load(self.folder / f"out/{name}.npy")
            self.assertEqual(gradient.shape, model.shape)
            change = size * self.random.standard_normal(model.shape)
            remainders = []
            for step in (1e-3, 1e-4):
                np.save(self.folder / "changed.npy", model + step * change)
                remainders.append(self.misfit(observed, f"{section} grid/File=changed.npy")
                                  - misfit - step * (gradient * change).sum())
            self.assertAlmostEqual(remainders[0] / remainders[1], 100, delta=10)
        pictures = subprocess.run([PROGRAMS / "splinewave-plot", self.folder / "out"], text=True,
                                  capture_output=True, check=True).stdout
        for name in ("gather-5.png", "gradient.png", "gradient-density.png"):
            self.assertIn(name, pictures)

    def test_the_gradient_by_signals_is_the_slope_of_the_misfit(self):
        together = ["Point sources/Shots=together", "Output/Receiver samples=2001",
                    f"Point sources/Locations={points(SHOTS[:2])}", "Problem/Source=x*y",
                    "Problem/Source profile=x"]
        observed = self.observe(*together, "Problem/Source signal=0")

        def entries(a, b):
            return [*together, observed, f"Problem/Source signal=t + {b}*t^2",
                    f"Point sources/Signals=sin(3*t); t + {a}*t^2"]
        self.run_case(*entries(0, 0))
        times, _, *gradients = self.table("gradient-signals.csv").T
        for gradient, (a, b) in zip(gradients, ((1, 0), (0, 1)), strict=True):
            slope = (self.misfit(*entries(a, b)) - self.misfit(*entries(-a, -b))) / 2
            self.assertAlmostEqual((gradient * times**2).sum() * times[1] / slope, 1, delta=1e-3)

    def test_a_grid_with_gaps_in_any_layout_gets_its_gradient(self):
        observed = self.observe()
        self.speed[0, :2] = 0
        np.save(self.folder / "speed.npy", self.speed)
        wider = ["Wave speed grid/Origin=-0.02, -0.02", "Wave speed grid/Spacing=0.042"]
        self.run_case(observed, *wider)
        gradient = np.load(self.folder / "out/gradient.npy")
        self.assertEqual(list(gradient[0, :2]), [0, 0])
        np.save(self.folder / "fortran.npy", np.asfortranarray(self.speed))
        self.speed.T.copy().tofile(self.folder / "raw.bin")
        raw = ["File=raw.bin", "Shape=26, 21", "Type=float64", "Fastest axis=first"]
        for entries, expected in ((["File=fortran.npy"], gradient), (raw, gradient.T)):
            self.run_case(observed, *wider, *(f"Wave speed grid/{entry}" for entry in entries))
            self.assert_close(np.load(self.folder / "out/gradient.npy"), expected)

    def test_observed_traces_are_read_in_each_format_and_resampled(self):
        misfit = self.misfit(self.observe("Output/Trace formats=npy, segy"))
        table = np.load(self.folder / "data/receivers.npy")
        np.save(self.folder / "fortran.npy", np.asfortranarray(table))
        for name in ("data/receivers.npy", "fortran.npy", "data/receivers.sgy"):
            self.assertAlmostEqual(self.misfit(f"Gradient/Observed={name}") / misfit, 1, delta=1e-5)
        report = self.run_case(self.observe("Output/Receiver samples=333"))
        self.assertIn("resampled", report)
        self.assertAlmostEqual(self.summary()["misfit"] / misfit, 1, delta=1e-5)

    def test_what_does_not_fit_is_refused_before_anything_is_written(self):
        observed = self.observe("Output/Trace formats=npy, segy")
        table = np.load(self.folder / "data/receivers.npy")
        np.save(self.folder / "late.npy", table[1:])
        table[7, 14] = np.nan
        np.save(self.folder / "gap.npy", table)
        for entries, text in (
                ([observed, "Point sources/Shots=together"], "has 15 traces, and the run has 3"),
                ([observed, "Time/Final time=1.1"], "do not cover"),
                (["Gradient/Observed=late.npy"], "pad the traces"),
                (["Gradient/Observed=gap.npy"], "sample 8 of trace 14 is not finite"),
                (["Gradient/Observed=data/receivers.sgy",
                  f"Output/Receivers={points(RECEIVERS[[1, 0, 2]])}"], "group coordinates"),
                (["Output/Receivers move=yes", "Output/Receivers=0.8, 0.5"], "Receivers move"),
                (["Output/Receivers move=yes", "Point sources/Shots=together"], "needs Point"),
                (["Point sources/Locations=0.5, 0.5; 2, 0.5"], "Point sources/Locations")):
            with self.subTest(text):
                self.assertIn(text, self.run_case(*entries, status=2))
                self.assertFalse((self.folder / "out").exists())
        before = self.table(output="data")
        self.assertIn("would replace", self.run_case(observed, output="data", status=2))
        self.assertEqual(self.table(output="data").tolist(), before.tolist())

    def test_a_silent_first_shot_gives_no_estimate_and_a_failure_names_its_shot(self):
        silent = [f"Point sources/Locations={points(SHOTS[:2])}", "Point sources/Signals=0; t^2"]
        self.assertIn("first shot is silent", self.run_case(*silent, "Accuracy=0.1"))
        self.assertIsNone(self.summary()["estimated_error"])
        self.assertIn("shot 2 of 2: the slab",
                      self.run_case(*silent, "Solver/Preconditioner=sweep",
                                    "Solver/Maximum iterations=1", status=1))

    def test_a_killed_survey_keeps_its_finished_shots(self):
        many = f"Point sources/Locations={points(SHOTS * 4)}"
        entries = [many, self.observe(many), "--resume"]
        self.run_case(*entries, output="whole")
        checkpoint = self.folder / "out/checkpoint.bin"

        def shots_done():
            text = checkpoint.read_bytes() if checkpoint.exists() else b'"shots_done":0}'
            return int(text.split(b'"shots_done":')[1].split(b"}")[0])
        for how in (signal.SIGKILL, signal.SIGUSR1, signal.SIGKILL):
            before = shots_done()
            with subprocess.Popen(self.command(entries), cwd=self.folder, stdout=subprocess.DEVNULL,
                                  stderr=subprocess.DEVNULL) as process:
                while shots_done() < before + 2 and process.poll() is None:
                    time.sleep(0.001)
                time.sleep(0.03 * self.random.random())
                process.send_signal(how)
            self.assertNotEqual(process.returncode, 0)
            self.assertGreaterEqual(shots_done(), before + 2)
        done = shots_done()
        self.assertIn(f"the end of shot {done} of 20",
                      self.run_case(*entries, "Point sources/Groups=2", ranks=3))
        self.assert_same_results("whole")

    def test_a_chain_of_jobs_finishes_a_survey(self):
        entries = [self.observe(), "--resume"]
        self.run_case(*entries, output="whole")
        # One for each slab of the first shot, which then has lost its history and is solved again.
        for _ in range(4 + len(SHOTS) - 1):
            self.run_case(*entries, "Output/Wall time=0.001", status=3)
        self.run_case(*entries, "Output/Wall time=0.001")
        self.assert_same_results("whole")


if __name__ == "__main__":
    unittest.main()
