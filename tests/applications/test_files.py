"""splinewave on files that meshio, segyio and wave write, and its own files as they read them."""
import itertools
import json
import os
import subprocess
import tempfile
import unittest
import wave
from pathlib import Path

import meshio
import numpy as np
import segyio

PROGRAM = str(Path(os.environ["SPLINEWAVE_PROGRAMS"]) / "splinewave")
MAP_ORIGIN = np.array([452310.5, 5411270.25, -80])
FORMATS = {
    "a.msh": {"file_format": "gmsh22", "binary": True},
    "a.inp": {"file_format": "abaqus"},
    "a.vtk": {"binary": True},
    "b.vtk": {"file_format": "vtk42", "binary": False},
    "a.vtu": {"compression": "zlib"},
    "a.mesh": {},
    "a.meshb": {},
    "a.avs": {},
}
# The corners of a cube in VTK's order, and the cells of each type that fill it.
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
CELLS = {
    "quad": [[0, 1, 2, 3]],
    "triangle": [[0, 1, 2], [0, 2, 3]],
    "hexahedron": [range(8)],
    "tetra": [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]],
}


def listed(points):
    return "; ".join(", ".join(repr(float(x)) for x in point) for point in points)


def random_mesh(kind, random):
    """The unit square or cube in 3 cells a side, with its inner nodes moved and ids 1 and 2."""
    dimension = 2 if kind in ("quad", "triangle") else 3
    index = {node: number for number, node in
             enumerate(itertools.product(range(4), repeat=dimension))}
    points = np.array(list(index), float)
    inner = np.all(points % 3 > 0, axis=1)
    points[inner] += random.uniform(-0.15, 0.15, points[inner].shape)
    cells = [[index[tuple(np.add(first, CORNERS[corner][:dimension]))] for corner in cell]
             for first in itertools.product(range(3), repeat=dimension) for cell in CELLS[kind]]
    return points / 3, random.permutation(cells), random.integers(1, 3, len(cells))


class Workspace(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.out = self.folder / "out"

    def start(self, entries, ranks=1):
        lines = [f"set {key} = {value}\n" for key, value in entries.items()]
        (self.folder / "case.prm").write_text("".join(lines))
        launcher = [os.environ["SPLINEWAVE_MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        return subprocess.run([*launcher, PROGRAM, "case.prm", "--output", "out"], cwd=self.folder,
                              capture_output=True, text=True)

    def solve(self, entries, ranks=1):
        run = self.start(entries, ranks)
        self.assertEqual(run.returncode, 0, run.stderr)
        self.summary = json.loads((self.out / "summary.json").read_text())
        return np.loadtxt(self.out / "receivers.csv", delimiter=",", skiprows=1)


class Meshes(Workspace):
    def traces(self, name, kind, mesh, receivers, scale, origin, ranks=1):
        points, cells, ids = mesh
        dimension = points.shape[1]
        origin = origin[:dimension]
        nodes = np.pad(origin + scale * points, ((0, 0), (0, 3 - dimension)))
        written = meshio.Mesh(nodes, [(kind, cells)])
        if name.endswith(".inp"):
            written.cell_sets = {f"PhysicalVolume{n}": [np.flatnonzero(ids == n)] for n in (1, 2)}
        else:
            written.cell_data = {"gmsh:physical": [ids], "gmsh:geometrical": [ids]}
        written.write(str(self.folder / name), **FORMATS[name])
        shape = "*".join(f"sin(pi*({axis} - ({float(start)!r}))/{scale!r})"
                         for axis, start in zip("xyz", origin))
        return self.solve({
            "Dimension": dimension, "Mesh/File": name, "Space/Degree": 2,
            "Problem/Wave speed": "1: 1; 2: 1.5", "Problem/Density": "material",
            "Problem/Initial value": shape, "Time/Final time": scale, "Time/Elements": 8,
            "Solver/Tolerance": 1e-10, "Output/Receivers": listed(origin + scale * receivers),
        }, ranks)[:, 1:]

    def test_every_format_at_any_scale_and_place_gives_the_same_traces(self):
        random = np.random.default_rng(12)
        for kind in CELLS:
            mesh = random_mesh(kind, random)
            receivers = random.uniform(0, 1, (5, mesh[0].shape[1]))
            expected = self.traces("a.msh", kind, mesh, receivers, 1, 0 * MAP_ORIGIN)
            self.assertGreater(np.abs(expected).max(), 0.1)
            exponents = random.permutation([-9, 7, *random.uniform(-9, 7, len(FORMATS) - 2)])
            for name, exponent in zip(FORMATS, exponents):
                scale = float(10 ** exponent)
                with self.subTest(kind=kind, name=name, scale=scale):
                    found = self.traces(name, kind, mesh, receivers, scale, scale * MAP_ORIGIN / 20,
                                        ranks=2 if name == "a.inp" else 1)
                    self.assertLess(np.abs(found - expected).max(), 1e-6)

    def test_a_formula_that_asks_for_an_absent_material_gets_a_notice(self):
        points, cells, ids = random_mesh("quad", np.random.default_rng(5))
        meshio.Mesh(points, [("quad", cells)], cell_data={"ref": [ids]}).write(
            str(self.folder / "a.mesh"))
        run = self.start({"Mesh/File": "a.mesh", "Time/Final time": 1,
                          "Problem/Wave speed": "material == 7 ? 3 : material == 2 ? 2 : 1"})
        self.assertEqual(run.stderr.count("asks for material"), 1)
        self.assertIn("material 7, which no cell", run.stderr)

    def test_snapshots_keep_map_coordinates(self):
        low, high = MAP_ORIGIN[:2], MAP_ORIGIN[:2] + 2
        self.solve({
            "Mesh/Generator": "subdivided_hyper_rectangle", "Space/Degree": 2,
            "Mesh/Arguments": f"10, 10 : {listed([low])} : {listed([high])}",
            "Boundary/Neumann": "all", "Problem/Initial value": f"y - {low[1]}",
            "Time/Final time": 0.1, "Output/Snapshots": 2, "Output/Receivers": listed([low])})
        snapshot = meshio.read(self.out / "solution-0000.vtu")
        heights = snapshot.points[:, 1] - low[1]
        np.testing.assert_allclose(np.unique(heights.round(6)), np.linspace(0, 2, 21), atol=1e-12)
        np.testing.assert_allclose(snapshot.point_data["value"], heights, atol=1e-6)
        x, y = snapshot.points[snapshot.cells_dict["quad"], :2].T
        twice_the_areas = (x[2] - x[0]) * (y[3] - y[1]) - (x[3] - x[1]) * (y[2] - y[0])
        np.testing.assert_allclose(twice_the_areas, np.full(400, 0.02), rtol=1e-6)


class Traces(Workspace):
    RECEIVERS = MAP_ORIGIN + [[10.25, 20.5, 30], [45, 5, 12.125]]
    SOURCE = MAP_ORIGIN + [30, 25, 20]
    SHOT = {
        "Dimension": 3, "Mesh/Generator": "subdivided_hyper_rectangle",
        "Mesh/Arguments": f"2, 2, 2 : {listed([MAP_ORIGIN])} : {listed([MAP_ORIGIN + 50])}",
        "Problem/Wave speed": 1500, "Time/Final time": 0.1234,
        "Point sources/Locations": listed([SOURCE]), "Point sources/Signals": "ricker(t-0.06, 20)",
        "Output/Receivers": listed(RECEIVERS), "Output/Trace formats": "npy, SEG-Y, wav"}

    def test_each_format_holds_the_traces(self):
        for ranks, rate, more in ((1, 2000, {}), (2, 8000, {"Output/Sample rate": 8000})):
            table = self.solve(self.SHOT | more, ranks)
            times, values = table[:, 0], table[:, 1:]
            np.testing.assert_allclose(times, np.arange(int(0.1234 * rate) + 1) / rate)
            peak = np.abs(values).max()
            self.assertGreater(peak, 0)
            np.testing.assert_array_equal(np.load(self.out / "receivers.npy"), table)

            with wave.open(str(self.out / "receivers.wav")) as sound:
                self.assertEqual(sound.getparams()[:4], (2, 4, rate, len(times)))
                samples = np.frombuffer(sound.readframes(len(times)), "<i4").reshape(-1, 2)
            np.testing.assert_allclose(samples / 2 ** 31 * self.summary["wav_full_scale"], values,
                                       atol=1e-9 * peak)

            with segyio.open(str(self.out / "receivers.sgy"), ignore_geometry=True) as gather:
                np.testing.assert_allclose(gather.samples / 1000, times, atol=1e-7)
                np.testing.assert_array_equal(gather.trace.raw[:].T, values.astype("f4"))
                for header, receiver in zip(gather.header, self.RECEIVERS):
                    scalars = -np.array([header[71], header[71], header[69]])
                    for point, fields in ((receiver, (81, 85, 41)), (self.SOURCE, (73, 77, 45))):
                        np.testing.assert_array_equal([header[f] for f in fields] / scalars, point)
                    self.assertEqual(header[37], round(np.hypot(*(receiver - self.SOURCE)[:2])))

    def test_samples_that_a_format_cannot_hold_are_refused(self):
        for more, words in (
                ({"Output/Receiver samples": 100}, "whole microseconds"),
                ({"Output/Sample rate": 1e6}, "at most 32767 samples"),
                ({"Output/Sample rate": 62.5}, "WAV needs a whole number"),
                ({"Output/Trace formats": "mp3"}, '"mp3" is not one of')):
            run = self.start(self.SHOT | more)
            self.assertEqual(run.returncode, 2)
            self.assertIn(words, run.stderr)
            self.assertFalse(self.out.exists())

    def test_a_wav_file_sends_one_channel_from_each_source(self):
        times = np.arange(201) / 8000
        channels = np.outer(np.sin(np.pi * times / 0.025) ** 4, [0.5, -0.25])
        with wave.open(str(self.folder / "in.wav"), "wb") as sound:
            sound.setparams((2, 4, 8000, 0, "NONE", ""))
            sound.writeframes((channels * 2 ** 31).astype("<i4").tobytes())
        rod = {"Dimension": 1, "Mesh/Refinements": 4, "Problem/Wave speed": 30,
               "Time/Final time": 0.025, "Time/Elements": 20, "Output/Receivers": "0.4; 0.8",
               "Point sources/Locations": "0.25; 0.625"}
        expected = self.solve(
            rod | {"Point sources/Signals": "sin(40*pi*t)^4/2; -sin(40*pi*t)^4/4"})[:, 1:]
        found = self.solve(rod | {"Point sources/Signal file": "in.wav"})[:, 1:]
        np.testing.assert_allclose(found, expected, atol=1e-6 * np.abs(expected).max())


class Models(Workspace):
    def test_a_segy_model_with_air_above_a_hill_equals_its_formula(self):
        points, cells, _ = random_mesh("triangle", np.random.default_rng(3))
        points[:, 1] *= 1 - 0.5 * points[:, 0]
        meshio.Mesh(100 * points, [("triangle", cells)]).write(str(self.folder / "hill.vtu"))
        x, y = np.meshgrid(np.arange(51) * 2., 100 - np.arange(51) * 2., indexing="ij")
        speed = np.where(y > 100 - 0.5 * x, 0, 1500).astype("f4")
        segyio.tools.from_array2D(str(self.folder / "speed.sgy"), speed.copy())
        hill = {"Mesh/File": "hill.vtu", "Problem/Initial value": "x*y", "Time/Final time": 0.05,
                "Time/Elements": 8, "Boundary/Neumann": "all", "Output/Receivers": "30, 40"}
        grid = {"Wave speed grid/File": "speed.sgy", "Wave speed grid/Origin": "0, 100",
                "Wave speed grid/Spacing": "2, -2"}
        expected = self.solve(hill | {"Problem/Wave speed": 1500})
        np.testing.assert_allclose(self.solve(hill | grid, ranks=2), expected, rtol=1e-5)

        speed[10, 30] = 0
        segyio.tools.from_array2D(str(self.folder / "speed.sgy"), speed)
        self.assertIn("index (10, 30) is not positive and finite, and lies in the mesh at (20, 40)",
                      self.start(hill | grid, ranks=2).stderr)


if __name__ == "__main__":
    unittest.main()
