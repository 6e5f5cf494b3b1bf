"""A constrained design, from its description to a decision.

    python examples/welded_beam.py [NEVALS]     # kill it at any moment, and start it again
    python -m deap_enlu output/beam.checkpoint --csv output/beam.csv

A bar is welded to a wall and loaded at its tip. Its cost and its deflection are to be small, within
limits on stress and buckling. This is the welded beam of the literature, in inches and pounds, with
the constants and bounds of pymoo's problem `welded_beam`. Its cheapest known design costs 2.38.
"""

import sys
from math import hypot, sqrt
from pathlib import Path

from deap_enlu import Problem, Real

LOAD = 6000


def evaluate(design):
    weld, length, height, width = (design[name] for name in ("weld", "length", "height", "width"))
    radius = hypot(length, weld + height) / 2
    polar_moment = sqrt(2) * weld * length * (length**2 / 12 + (weld + height) ** 2 / 4)
    direct = LOAD / (sqrt(2) * weld * length)
    torsional = LOAD * (14 + length / 2) * radius / polar_moment
    return {
        "cost": 1.10471 * weld**2 * length + 0.04811 * height * width * (14 + length),
        "deflection": 4 * LOAD * 14**3 / (30e6 * width * height**3),
        "shear": sqrt(direct**2 + torsional**2 + direct * torsional * length / radius),
        "bending": 6 * LOAD * 14 / (width * height**2),
        "buckling": 64746.022 * (1 - 0.0282346 * height) * height * width**3,
        "margin": width - weld,
    }


thickness, extent = Real(0.125, 5), Real(0.1, 10)
problem = Problem(
    {"weld": thickness, "length": extent, "height": extent, "width": thickness},
    minimize=["cost", "deflection"],
    limits={
        "shear": (None, 13_600),
        "bending": (None, 30_000),
        "buckling": (LOAD, None),
        "margin": (0, None),
    },
)

if __name__ == "__main__":
    Path("output").mkdir(exist_ok=True)
    nevals = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    result = problem.optimize(evaluate, nevals, seed=1, checkpoint="output/beam.checkpoint")
    print(result)
    result.plot().savefig("output/beam.png")
