"""splinewave-plot on folders whose content is known."""
import base64
import json
import os
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

from splinewave_plot import fields, gradients, signals, slopes, tables

PROGRAM = Path(os.environ["SPLINEWAVE_PROGRAMS"]) / "splinewave-plot"
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CUBE = SQUARE + [(x, y, 1) for x, y, _ in SQUARE]


def with_midpoints(corners, edges):
    return corners + [np.add(corners[a], corners[b]) / 2 for a, b in edges]


def data_array(name, kind, values):
    raw = np.asarray(values, kind.lower()).tobytes()
    packed = zlib.compress(raw)
    header = np.array([1, len(raw), len(raw), len(packed)], "uint32").tobytes()
    text = (base64.b64encode(header) + base64.b64encode(packed)).decode()
    return f'<DataArray type="{kind}" Name="{name}" format="binary">\n{text}\n</DataArray>'


def write_cell(path, vtk_type, points, time):
    """One cell with the field (1 + t) (x + 2 y + 4 z)."""
    points = np.array(points, float)
    path.write_text(
        '<VTKFile type="UnstructuredGrid" compressor="vtkZLibDataCompressor"><UnstructuredGrid>'
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="1">'
        f'<Points>{data_array("points", "Float32", points)}</Points><Cells>'
        + data_array("connectivity", "Int32", range(len(points)))
        + data_array("offsets", "Int32", [len(points)]) + data_array("types", "UInt8", [vtk_type])
        + "</Cells><PointData>" + data_array("value", "Float32", (1 + time) * points @ [1, 2, 4])
        + data_array("wave_speed", "Float32", 1 + points[:, 0])
        + "</PointData></Piece></UnstructuredGrid></VTKFile>")


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


class PlotTest(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def write_movie(self, vtk_type, cells, times=(0, 1)):
        """Each cell is the piece of one rank, and one more rank has none."""
        self.write("empty.vtu", '<VTKFile><Piece NumberOfPoints="0" NumberOfCells="0"/></VTKFile>')
        for time in times:
            names = [f"{time}.{rank}.vtu" for rank in range(len(cells))]
            for name, points in zip(names, cells):
                write_cell(self.folder / name, vtk_type, points, time)
            pieces = "".join(f'<Piece Source="{name}"/>' for name in [*names, "empty.vtu"])
            self.write(f"{time}.pvtu", f"<VTKFile>{pieces}</VTKFile>")
        entries = "".join(f'<DataSet timestep="{time}" file="{time}.pvtu"/>' for time in times)
        return self.write("solution.pvd", f"<VTKFile><Collection>{entries}</Collection></VTKFile>")

    def run_program(self, *arguments, python=(sys.executable,)):
        return subprocess.run([*python, PROGRAM, self.folder, *arguments], capture_output=True,
                              text=True)

    def test_images_hold_the_field_and_leave_out_holes(self):
        triangle = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
        edges = [(0, 1), (1, 2), (2, 0)]
        tetrahedron = triangle + [(0, 0, 1)]
        for vtk_type, cells, height, filled in [
                (9, [SQUARE, np.add(SQUARE, (1, 0, 0)), np.add(SQUARE, (0, 1, 0))], 0, 0.75),
                (5, [triangle], 0, 0.5),
                (22, [with_midpoints(triangle, edges)], 0, 0.5),
                (12, [CUBE, np.add(CUBE, (1, 0, 0))], 0.5, 1),
                (10, [tetrahedron], 0.5, 0.5),
                (24, [with_midpoints(tetrahedron, edges + [(0, 3), (1, 3), (2, 3)])], 0.5, 0.5)]:
            with self.subTest(vtk_type=vtk_type):
                movie = fields.Movie(self.write_movie(vtk_type, cells), "value")
                image = movie.frames[1]
                left, right, bottom, top = movie.raster.extent
                rows, columns = np.indices(image.shape) + 0.5
                x = left + (right - left) * columns / image.shape[1]
                y = bottom + (top - bottom) * rows / image.shape[0]
                errors = np.abs(image - 2 * (x + 2 * y + 4 * height))
                self.assertLess(np.nanmedian(errors), 1e-6)
                self.assertLess(np.nanmax(errors), 0.03)
                self.assertAlmostEqual(np.isfinite(image).mean(), filled, delta=0.01)

    def test_lines_are_drawn_from_left_to_right(self):
        cells = [[(1, 0, 0), (3, 0, 0)], [(0, 0, 0), (1, 0, 0)]]
        figure = dict(fields.Movie(self.write_movie(3, cells), "value").figures())["snapshots"]
        self.assertEqual(figure.axes[1].lines[0].get_xydata().tolist(),
                         [[0, 0], [1, 2], [1, 2], [3, 6]])

    def test_slopes_follow_the_refined_direction(self):
        for header in ("h_space,h_time", "h_time,h_space"):
            rows = "".join(f"{h},0.5,{h ** 4},0,{h ** 3}\n" for h in (0.3, 0.2, 0.1))
            path = self.write("convergence.csv", f"{header},l2,gradient,final_l2\n{rows}")
            (_, figure), = slopes.convergence_figures(path)
            self.assertEqual([legend_of(axes) for axes in figure.axes],
                             [["l2: slope 4.00", "gradient (zero)"], ["l2: slope 3.00"]])

    def test_paper_figures_have_a_curve_for_each_degree(self):
        rows = "".join(f"figure1,L2,{p},1,5,10,{n},,{n ** -p}\n" for p in (2, 3) for n in (8, 16))
        path = self.write("paper.csv", "item,quantity,degree,regularity,final_time,mu,"
                          f"time_elements,space_elements,value\n{rows}")
        (name, figure), = slopes.paper_figures(path)
        self.assertEqual(name, "figure1")
        self.assertEqual(legend_of(figure.axes[0]), ["p = 2: slope 2.00", "p = 3: slope 3.00"])

    def test_a_gather_lies_along_its_receivers(self):
        self.write("summary.json", json.dumps({"receivers": [[1, 10 * i] for i in range(9)]}))
        rows = [["t", *"abcdefghi"], [0, *range(9)], [1, *range(9, 18)]]
        path = self.write("receivers.csv", "\n".join(",".join(map(str, row)) for row in rows))
        axes = dict(signals.trace_figures(path))["gather"].axes[0]
        self.assertEqual((axes.get_xlabel(), axes.get_xlim()), ("receiver y", (-5, 85)))
        self.assertEqual(axes.collections[0].get_array().ravel().tolist(), list(range(18)))

    def test_each_shot_has_its_gather(self):
        self.write("summary.json", json.dumps({"receivers": [[0], [1], [4], [5]],
                                               "shots": [[2], [6]]}))
        path = self.write("receivers.csv", "t,a,b,c,d\n0,1,2,3,4\n1,5,6,7,8")
        figures = dict(signals.trace_figures(path))
        self.assertEqual([name for name in figures if "gather" in name], ["gather-1", "gather-2"])
        axes = figures["gather-2"].axes[0]
        self.assertEqual((axes.get_title(), axes.get_xlim()), ("Shot 2 at (6)", (3.5, 5.5)))
        self.assertEqual(axes.collections[0].get_array().ravel().tolist(), [3, 4, 7, 8])

    def test_a_gradient_lies_on_its_grid(self):
        path = self.folder / "gradient.npy"
        np.save(path, np.arange(6.).reshape(2, 3))
        with self.assertRaisesRegex(tables.InputError, "does not describe its grid"):
            list(gradients.gradient_figures(path))
        self.write("summary.json", json.dumps({"gradients": {"gradient.npy": {
            "axes": [1, 0], "origin": [10, 0], "spacing": [2, 1]}}}))
        axes = dict(gradients.gradient_figures(path))["gradient"].axes[0]
        self.assertEqual((axes.get_xlim(), axes.get_ylim()), ((9, 15), (-0.5, 1.5)))
        self.assertEqual(axes.collections[0].get_array().ravel().tolist(), list(range(6)))

    def test_a_decaying_tone_has_its_frequency_and_its_reverberation_time(self):
        times = np.linspace(0, 1, 4001)
        tones = [np.sin(2 * np.pi * 200 * times) * 10 ** (-3 * times / t60) for t60 in (0.8, 3)]
        rows = "".join(f"{t},{a},{b},0\n" for t, a, b in zip(times, *tones))
        figures = dict(signals.trace_figures(self.write("receivers.csv", f"t,a,b,c\n{rows}")))
        self.assertEqual(legend_of(figures["decay"].axes[0]),
                         ["a: T30 = 0.8", "b: too little decay for T30"])
        frequencies, levels = figures["spectrum"].axes[0].lines[0].get_data()
        self.assertAlmostEqual(frequencies[np.argmax(levels)], 200, delta=0.1)

    def test_the_program_finds_matplotlib_and_writes_every_picture(self):
        self.write_movie(9, [SQUARE], times=(0, 1, 2))
        self.write("energy.csv", "t,energy\n0,1\n1,1\n")
        self.write("receivers.csv", "t,receiver_1\n0,0\n1,0\n")
        without_packages = (sys.executable, "-S")
        result = self.run_program("--output", self.folder / "new", python=without_packages)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        self.assertEqual(sorted(path.name for path in (self.folder / "new").iterdir()),
                         ["animation.gif", "energy.png", "medium.png", "snapshots.png",
                          "traces.png"])
        with Image.open(self.folder / "new" / "animation.gif") as animation:
            self.assertEqual(animation.n_frames, 3)

    def test_bad_input_gets_one_message_and_no_picture(self):
        self.write("receivers.csv", "t,receiver_1\n0,0\n1,0\n")
        self.write("energy.csv", "t,energy\n0,1\n1,much\n")
        result = self.run_program()
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stderr, r'\A[^\n]*energy.csv:3: energy: "much" is not[^\n]*\n\Z')
        self.assertEqual(list(self.folder.glob("*.png")), [])

    def test_damaged_files_are_named(self):
        collection = self.write_movie(9, [SQUARE], times=(0,))
        whole = (self.folder / "0.0.vtu").read_text()
        for damaged in ("", whole[:300], whole.replace("eJ", "AA"), whole.replace("offsets", "x")):
            self.write("0.0.vtu", damaged)
            with self.assertRaisesRegex(tables.InputError, "0.0.vtu"):
                fields.Movie(collection, "value")
        for damaged in ("", "t,energy\n", "t,energy\n0\n", "t\n0\n", "t,energy\n0,nan\n"):
            with self.assertRaisesRegex(tables.InputError, "energy.csv"):
                list(signals.energy_figures(self.write("energy.csv", damaged)))
        with self.assertRaisesRegex(tables.InputError, "newer"):
            tables.read_description(self.write("summary.json", '{"format_version": 2}'))


if __name__ == "__main__":
    unittest.main()
