"""Published design problems with limits, or with variables of several kinds."""

from collections.abc import Callable
from math import pi, sqrt
from typing import NamedTuple

import moocore
import numpy as np
from jmetal.problem.multiobjective.re import RE25
from pymoo.problems import get_problem
from pymoo.problems.multi.clutch import Clutch

from deap_enlu.problem import Choice, Integer, Real
from tests.benchmarks.engineering import CORNERS, engineering


class Case(NamedTuple):
    """`outputs(values)` gives the objectives to minimise, then what must not be above zero."""

    name: str
    variables: list
    objectives: int
    limits: int
    outputs: Callable


def from_pymoo(name, problem, variables=None):
    def outputs(values):
        out = {}
        problem._evaluate(np.array([values]), out)  # `evaluate` adds only time
        return np.ravel(out["F"]).tolist() + np.ravel(out.get("G", [])).tolist()

    variables = variables or list(map(Real, problem.xl.tolist(), problem.xu.tolist()))
    return Case(name, variables, problem.n_obj, problem.n_ieq_constr, outputs)


def i_beam(values):
    """Area against deflection, within a limit on stress (Huang, Gu and Du, 2006)."""
    height, width, web, flange = values
    inner = height - 2 * flange
    vertical = web * inner**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inner)
    lateral = inner * web**3 + 2 * flange * width**3
    stress = 180_000 * height / vertical + 15_000 * width / lateral
    return [2 * width * flange + web * inner, 60_000 / vertical, stress - 16]


def disc_brake(values):
    """Mass against stopping time (Osyczka and Kundu, 1995)."""
    inner, outer, force, surfaces = values
    squares, cubes = outer**2 - inner**2, outer**3 - inner**3
    return [
        4.9e-5 * squares * (surfaces - 1),
        9.82e6 * squares / (force * surfaces * cubes),
        20 - (outer - inner),
        2.5 * (surfaces + 1) - 30,
        force / (pi * squares) - 0.4,
        2.22e-3 * force * cubes / squares**2 - 1,
        900 - 2.66e-2 * force * surfaces * cubes / squares,
    ]


def spring(values):
    """Volume against stress, with wire from a catalogue (Deb, Pratap and Moitra, 2000)."""
    coils, diameter, wire = values
    index = diameter / wire
    stiffness = 11.5e6 * wire**4 / (8 * coils * diameter**3)
    wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    volume = pi**2 / 4 * wire**2 * diameter * (coils + 2)
    stress = 8000 * wahl * diameter / (pi * wire**3)
    return [
        volume,
        stress,
        1000 / stiffness + 1.05 * (coils + 2) * wire - 14,
        wire + diameter - 3,
        3 - index,
        300 / stiffness - 6,
        1.25 - 700 / stiffness,
        stress - 189_000,
        volume - 30,
    ]


def speed_reducer(values):
    """Golinski's gearbox: volume against stress, as in Tanabe and Ishibuchi (2020)."""
    face, module, teeth, length1, length2, shaft1, shaft2 = values
    pitch = module * teeth
    stress1 = sqrt((745 * length1 / pitch) ** 2 + 1.69e7) / (0.1 * shaft1**3)
    stress2 = sqrt((745 * length2 / pitch) ** 2 + 1.575e8) / (0.1 * shaft2**3)
    volume = (
        0.7854 * face * module**2 * (10 * teeth**2 / 3 + 14.933 * teeth - 43.0934)
        - 1.508 * face * (shaft1**2 + shaft2**2)
        + 7.477 * (shaft1**3 + shaft2**3)
        + 0.7854 * (length1 * shaft1**2 + length2 * shaft2**2)
    )
    return [
        volume,
        stress1,
        1 / (face * module * pitch) - 1 / 27,
        1 / (face * pitch**2) - 1 / 397.5,
        length1**3 / (pitch * shaft1**4) - 1 / 1.93,
        length2**3 / (pitch * shaft2**4) - 1 / 1.93,
        pitch - 40,
        face / module - 12,
        5 - face / module,
        1.9 + 1.5 * shaft1 - length1,
        1.9 + 1.1 * shaft2 - length2,
        stress1 - 1300,
        stress2 - 1100,
    ]


def gear_train(values):
    """The error of the ratio against the largest gear (Deb, Pratap and Moitra, 2000)."""
    error = abs(6.931 - values[2] * values[3] / (values[0] * values[1]))
    return [error, max(values), error / 6.931 - 0.5]


def knapsacks(items):
    """Two knapsacks, drawn by the recipe of Zitzler and Thiele (1999)."""
    table = np.random.default_rng(1999).integers(10, 101, (items, 4)) * [-1.0, -1.0, 1.0, 1.0]
    capacity = table.sum(axis=0) * [0, 0, 0.5, 0.5]
    variables = [Choice([False, True])] * items
    return Case("knapsacks", variables, 2, 2, lambda taken: (taken @ table - capacity).tolist())


def constrained():
    sizes = [Real(10, 80), Real(10, 50), Real(0.9, 5), Real(0.9, 5)]
    areas = [Real(1e-6, 0.01), Real(1e-6, 0.01), Real(1, 3)]  # an area of 0 divides by zero
    return [
        from_pymoo("welded beam", get_problem("welded_beam")),
        from_pymoo("two-bar truss", get_problem("truss2d"), areas),
        from_pymoo("car side", get_problem("carside")),
        from_pymoo("OSY", get_problem("osy")),
        from_pymoo("TNK", get_problem("tnk")),
        Case("I-beam", sizes, 2, 1, i_beam),
    ]


def mixed():
    brake = [Real(55, 80), Real(75, 110), Real(1000, 3000), Integer(2, 20)]
    wires = [wire for wire in RE25.DIAMETER_FEASIBLE_VALUES if wire >= 0.2]  # its least allowed
    gearbox = [Real(2.6, 3.6), Real(0.7, 0.8), Integer(17, 28), Real(7.3, 8.3), Real(7.3, 8.3)]
    clutch = Clutch()
    plates = list(map(Integer, clutch.xl.tolist(), clutch.xu.tolist()))
    return [
        Case("disc brake", brake, 2, 5, disc_brake),
        Case("spring", [Integer(1, 70), Real(0.6, 3), Choice(wires)], 2, 7, spring),
        Case("speed reducer", [*gearbox, Real(2.9, 3.9), Real(5, 5.5)], 2, 11, speed_reducer),
        Case("gear train", [Integer(12, 60)] * 4, 2, 1, gear_train),
        from_pymoo("clutch", clutch, plates)._replace(limits=8),
        knapsacks(30),
    ]


def from_jmetal(name, seed=0):
    problem = engineering(name, seed)
    return Case(name, list(map(Real, problem.low, problem.up)), problem.m, 0, problem.evaluate)


def make(name, seed):
    """The case of that name. `seed` is for RE91, whose values are noisy."""
    if name in CORNERS:
        return from_jmetal(name, seed)
    return next(case for case in constrained() + mixed() if case.name == name)


def front_of(case, rows):
    """The objectives of the feasible rows that no other dominates."""
    rows = np.asarray(rows, dtype=float)
    costs, excesses = np.hsplit(rows, [case.objectives])
    costs = costs[(excesses <= 0).all(axis=1)]
    return moocore.filter_dominated(costs) if len(costs) else costs
