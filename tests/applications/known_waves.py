"""Seeded random problems whose solutions are known, as entries of a parameter file."""
import itertools
from dataclasses import dataclass
from typing import Callable

import numpy as np

AXES = "xyz"


@dataclass
class Problem:
    entries: dict
    # The trace at a point and some times. Without it, the entries have an exact solution.
    trace: Callable | None = None


def point(values):
    return ", ".join(f"{value:.17g}" for value in values)


def ricker(t, frequency):
    square = (np.pi * frequency * t) ** 2
    return (1 - 2 * square) * np.exp(-square)


def box(random, lengths, final_time, speed):
    """One to three cells along each axis."""
    return {"Dimension": len(lengths), "Mesh/Generator": "subdivided_hyper_rectangle",
            "Mesh/Arguments": f"{point([random.integers(1, 4)] * len(lengths))} : "
                              f"{point(0 * lengths)} : {point(lengths)} : true",
            "Time/Final time": final_time, "Problem/Wave speed": speed}


def receivers(points):
    return {"Output/Receivers": "; ".join(map(point, points)), "Output/Receiver samples": 401}


def observed(random, entries, solution, lengths):
    """The final field, or in 3D traces, since the program's error norms would take too long."""
    if len(lengths) < 3:
        return Problem(entries | {"Problem/Exact solution": solution})
    functions = {"sin": np.sin, "cos": np.cos, "exp": np.exp}
    return Problem(entries | receivers(lengths * random.uniform(0.1, 0.9, (3, 3))),
                   lambda x, times: eval(solution, functions | dict(zip(AXES, x), t=times)))


def pulse_between_walls(random, dim):
    lengths, speed = random.uniform(1, 1.5, dim), random.uniform(0.5, 3)
    width = random.uniform(0.02, 0.08) if dim < 3 else 0.1
    centre = lengths * random.uniform(0.45, 0.55, dim)
    numbers = [np.pi / length * np.arange(1, 12 * length / (np.pi * width)) for length in lengths]

    def trace(x, times):
        weights, squares = np.ones(1), np.zeros(1)
        for k, length, middle, place in zip(numbers, lengths, centre, x):
            factor = (2 * np.sqrt(np.pi) * width / length * np.exp(-(k * width / 2) ** 2)
                      * np.sin(k * middle) * np.sin(k * place))
            weights = np.outer(weights, factor).ravel()
            squares = np.add.outer(squares, k * k).ravel()
        return np.array([weights @ np.cos(speed * np.sqrt(squares) * t) for t in times])

    square = " + ".join(f"({axis} - {middle})^2" for axis, middle in zip(AXES, centre))
    final_time = random.uniform(0.7, [8, 2, 0.9][dim - 1]) / speed
    return Problem(box(random, lengths, final_time, speed)
                   | receivers(lengths * random.uniform(0.15, 0.85, (3, dim)))
                   | {"Problem/Initial value": f"exp(-({square})/{width}^2)"}, trace)


def damped_modes(random, dim):
    lengths, speed = random.uniform(50, 100, dim), random.uniform(300, 400)
    rate = random.choice([0, random.uniform(0, 2)])
    values, velocities = [], []
    for _ in range(2):
        k = np.pi * random.integers(1, [12, 6, 3][dim - 1], dim) / lengths
        omega = np.sqrt(speed ** 2 * k @ k - rate ** 2 / 4)
        shape = "*".join(f"cos({number}*{axis})" for axis, number in zip(AXES, k))
        values.append(f"{shape}*exp(-{rate / 2}*t)*cos({omega}*t)")
        velocities.append(f"{-rate / 2}*{shape}")
    entries = box(random, lengths, random.uniform(0.3, 1), speed) | {
        "Boundary/Neumann": "all", "Problem/Damping": rate,
        "Problem/Initial value": " + ".join(values),
        "Problem/Initial velocity": " + ".join(f"({v})" for v in velocities)}
    return observed(random, entries, " + ".join(values), lengths)


def green(dim, r, times, speed, frequency):
    """The pressure of a Ricker source that is delayed by 1.6 periods."""
    delayed = times - 1.6 / frequency
    if dim == 1:
        late = delayed - r / speed
        return speed / 2 * late * np.exp(-(np.pi * frequency * late) ** 2)
    if dim == 3:
        return ricker(delayed - r / speed, frequency) / (4 * np.pi * r)
    steps = np.arange(0.001, 8, 0.002)
    late = np.subtract.outer(delayed, r / speed * np.cosh(steps))
    return ricker(late, frequency).sum(1) * 0.001 / np.pi


def shot(random, dim, is_open):
    """Between rigid walls, or over one with a matched layer on the other sides."""
    speed, frequency = random.uniform(1000, 3000), random.uniform(5, 20)
    wavelength = speed / frequency
    layer = wavelength * is_open
    lengths = wavelength * random.uniform(*[(5, 15), (3, 6), (1.5, 2)][dim - 1], dim) + 2 * layer
    source, *points = layer + (lengths - 2 * layer) * random.uniform(0.05, 0.95, (3, dim))
    diagonal = np.linalg.norm(lengths - 2 * layer) / wavelength
    final_time = (3 + random.uniform(0.7, 1) * diagonal) / frequency
    images = [[2 * n * length + side * place for n in range(-3, 4) for side in (1, -1)]
              for length, place in zip(lengths, source)]
    boundary = {"Boundary/Neumann": "all"}
    if is_open:
        images = [[source[0], -source[0]], *([place] for place in source[1:])]
        boundary = {"Boundary/Neumann": 0, "Boundary/Absorbing": "all",
                    "Boundary/Absorbing layer": layer}

    def trace(x, times):
        distances = np.linalg.norm(np.array(list(itertools.product(*images))) - x, axis=1)
        return sum(green(dim, r, times, speed, frequency)
                   for r in distances if r < speed * final_time)

    return Problem(box(random, lengths, final_time, speed) | receivers(points) | boundary
                   | {"Problem/Equation": "pressure", "Point sources/Locations": point(source),
                      "Point sources/Signals": f"ricker(t - {1.6 / frequency}, {frequency})"},
                   trace)


def wave_in_a_gradient(random, dim):
    """For c = 1 + g x, U = cos(k log(c) / g - omega t) / sqrt(c) with omega^2 = k^2 + g^2 / 4."""
    gradient, k = random.uniform(1, 5), random.uniform(5, [100, 30, 8][dim - 1])
    omega = np.hypot(k, gradient / 2)
    speed = f"(1 + {gradient}*x)"
    phase = f"({k / gradient}*log{speed} - {omega}*t)"

    def trace(x, times):
        c = 1 + gradient * x[0]
        return np.cos(k / gradient * np.log(c) - omega * times) / np.sqrt(c)

    return Problem(box(random, np.ones(dim), random.uniform(0.5, 1), speed)
                   | receivers(random.uniform(0.1, 0.9, (3, dim)))
                   | {"Problem/Initial value": f"cos{phase}/sqrt{speed}",
                      "Problem/Initial velocity": f"{omega}*sin{phase}/sqrt{speed}",
                      "Boundary/Dirichlet value": f"cos{phase}/sqrt{speed}"}, trace)


def plane_wave_on_simplices(random, dim):
    direction = random.normal(size=dim)
    k = direction / np.linalg.norm(direction) * random.uniform(5, 30 if dim < 3 else 8)
    omega = np.linalg.norm(k)
    along = " + ".join(f"({number})*{axis}" for axis, number in zip(AXES, k))
    phase = f"({along} - {omega}*t)"
    mesh = {"Mesh/Generator": "subdivided_hyper_cube" + "_with_simplices" * (dim > 1),
            "Mesh/Arguments": f"{2 if dim < 3 else 1} : 0 : 1 : false"}
    entries = mesh | {"Dimension": dim, "Time/Final time": random.uniform(0.5, 1.5),
                      "Problem/Initial value": f"sin{phase}",
                      "Problem/Initial velocity": f"-{omega}*cos{phase}",
                      "Boundary/Dirichlet value": f"sin{phase}"}
    return observed(random, entries, f"sin{phase}", np.ones(dim))


KINDS = {"pulse": pulse_between_walls, "modes": damped_modes,
         "room": lambda random, dim: shot(random, dim, False),
         "open": lambda random, dim: shot(random, dim, True),
         "gradient": wave_in_a_gradient, "plane": plane_wave_on_simplices}


def random_problem(seed):
    """Any 18 seeds in a row have each kind in each dimension. 3D stops at the accuracy 1e-4."""
    random = np.random.default_rng(seed)
    kind, dim = list(KINDS)[seed % 6], 1 + (seed + seed // 6) % 3
    accuracy = float(f"{10 ** -random.uniform(2, 7 if dim < 3 else 4):.1e}")
    problem = KINDS[kind](random, dim)
    problem.entries["Accuracy"] = accuracy
    return f"{kind} {dim}D", problem
