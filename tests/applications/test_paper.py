"""splinewave-paper against values published by Ferrari and Perugia."""
import csv
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

PROGRAM = Path(os.environ["SPLINEWAVE_PROGRAMS"]) / "splinewave-paper"

# By item, quantity, degree, regularity, final time, mu, time elements and space elements.
PUBLISHED = {
    "table1,coercivity,2,1,1,100000,32,": 2.526,
    "table1,coercivity,3,2,3,100000,8,": 68.06,
    "figure1,H2,3,1,5,100000,32,": 0.0319245289,
    "figure1,L2,4,1,5,100000,32,": 7.0845952e-08,
    "figure2,H1,6,5,5,100000,32,": 2.5259204e-08,
    "figure3,H1,5,3,5,,8,": 0.000896524459,
    "figure4,L2,2,1,1,,8,32": 0.0122851381,
    "figure4,H2,4,3,1,,8,32": 0.00439612634,
    "figure5,H1,3,1,1,,32,32": 0.000385684285,
    "figure5,L2,4,1,1,,32,32": 1.73027472e-08,
    "figure6,H2,2,1,1,,32,32": 0.0556270941,
    "figure6,L2,3,2,1,,32,32": 2.15129286e-06,
}


class PaperTest(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name) / "results"

    def run_program(self, arguments):
        return subprocess.run([PROGRAM, "--output", self.folder, *arguments.split()],
                              capture_output=True, text=True)

    def values(self, arguments):
        result = self.run_program(arguments)
        self.assertEqual(result.returncode, 0, result.stderr)
        lines = (self.folder / "paper.csv").read_text().splitlines()[1:]
        return {key: float(value) for key, value in (line.rsplit(",", 1) for line in lines)}

    def test_published_values_of_each_table_and_figure(self):
        values = self.values("table1 figure1 figure2 figure3 figure4 figure5 figure6 "
                             "--elements 8,32")
        for key, published in PUBLISHED.items():
            # The published errors of waves are sampled on a grid, which moves them by up to 4%.
            is_wave = not key.endswith(",")
            self.assertAlmostEqual(values[key] / published, 1, delta=0.04 if is_wave else 0.01,
                                   msg=key)

    def test_orders_follow_the_conjecture(self):
        self.assertEqual(self.run_program("orders").returncode, 0)
        with (self.folder / "orders.csv").open() as file:
            rows = list(csv.DictReader(file))
        spaces = {(row["degree"], row["regularity"], row["weight"]) for row in rows}
        self.assertEqual(len(spaces), 56)
        for row in rows:
            degree = int(row["degree"])
            lost = (degree - int(row["regularity"])) % 2 == 0
            self.assertEqual([round(float(row[f"order_{norm}"])) for norm in ("L2", "H1", "H2")],
                             [degree - lost + 1, degree - lost, degree - lost - 1], row)
            self.assertEqual(row["agrees"], "yes")

    def test_options_vary_an_experiment(self):
        # For mu = 0 the constant tends to 1/(2eT) with the weight, and is 0 without.
        options = "table1 --degree 5 --regularity 2 --final-time 0.5 --mu 0 --elements 256"
        key = "table1,coercivity,5,2,0.5,0,256,"
        self.assertAlmostEqual(self.values(options)[key], 0.36788, delta=0.002)
        self.assertAlmostEqual(self.values(options + " --weight none")[key], 0, delta=1e-6)

    def test_bad_input_is_named_and_nothing_is_written(self):
        for arguments, entry in [
                ("figure7", "figure7"), ("--colour", "--colour"), ("--degree 1", "--degree"),
                ("--degree 3,", "--degree"), ("--degree 9", "--degree"), ("--mu nan", "--mu"),
                ("figure5 --mu 1", "--mu"), ("--degree 3 --regularity 3", "--regularity"),
                ("--final-time 0", "--final-time"), ("--weight", "--weight"),
                ("orders --elements 8", "--elements"), ("--mu 1 --mu 2", "--mu")]:
            result = self.run_program(arguments)
            self.assertEqual(result.returncode, 2, arguments)
            self.assertIn(entry, result.stderr)
            self.assertFalse(self.folder.exists())

    def test_a_solution_that_underflows_fails_between_lines(self):
        result = self.run_program("figure1 --degree 2 --final-time 1e6 --elements 8")
        self.assertEqual(result.returncode, 1)
        self.assertIn("no finite H2 on 8 elements", result.stderr)
        self.assertTrue(result.stdout.endswith("\n"))
        self.assertFalse(self.folder.exists())

    def test_a_foreign_file_is_kept(self):
        self.folder.mkdir()
        (self.folder / "paper.csv").write_text("mine\n")
        self.assertEqual(self.run_program("table1").returncode, 2)
        self.assertEqual((self.folder / "paper.csv").read_text(), "mine\n")


if __name__ == "__main__":
    unittest.main()
