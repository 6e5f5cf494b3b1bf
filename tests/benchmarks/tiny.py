"""`Problem` against Optuna's Gaussian process, with 30 to 100 evaluations. It needs torch.

The problems, their reference points and their greatest hypervolumes are those of BoTorch. The
peer's runs are kept in output/tiny.
"""

import logging
from math import cos, exp, expm1, pi, sin
from pathlib import Path

import moocore
import numpy as np

from deap_enlu import Real
from tests.benchmarks.design_peers import run_optuna
from tests.benchmarks.design_problems import Case, front_of
from tests.benchmarks.designs import run_ours

SEEDS, STORE = range(10), Path("output/tiny")


def branin_currin(values):
    x, y = values
    u, v = 15 * x - 5, 15 * y
    branin = (v - 5.1 * (u / 2 / pi) ** 2 + 5 * u / pi - 6) ** 2 + (10 - 1.25 / pi) * cos(u) + 10
    ratio = (((2300 * x + 1900) * x + 2092) * x + 60) / (((100 * x + 500) * x + 4) * x + 20)
    return [branin, (1 - exp(-0.5 / y) if y else 1) * ratio]


def dtlz2(values):
    radius = 1 + sum((x - 0.5) ** 2 for x in values[1:])
    return [radius * cos(values[0] * pi / 2), radius * sin(values[0] * pi / 2)]


def c2dtlz2(values):
    a, b = dtlz2(values)
    ends = min((a - 1) ** 2 + b**2, a**2 + (b - 1) ** 2) - 0.04
    return [a, b, min(ends, (a - 0.5**0.5) ** 2 + (b - 0.5**0.5) ** 2 - 0.08)]


def penicillin(values):
    """A fermentation's yield, carbon dioxide and hours (Liang and Lai, 2021)."""
    volume, biomass, heat, glucose, feed, richness, ph = values
    warmth = 7e3 * exp(-5100 / 1.9872 / heat) - 1e33 * exp(-50_000 / 1.9872 / heat)
    fastest = 0.092 * warmth / (1 + 1e-10 * 10**ph + 10**-ph / 7e-5)
    evaporation = 2.5e-4 * expm1((373 - heat) / 20)
    product = gas = hours = 0.0
    while hours < 2500:
        dilution = feed / volume - evaporation
        growth = fastest * glucose / (0.15 * biomass + glucose)
        output = 0.005 * glucose / (0.0002 + glucose + 10 * glucose**2)
        made, grown = output * biomass - (0.04 + dilution) * product, (growth - dilution) * biomass
        eaten = (growth / 0.45 + output / 0.9 + 0.014) * biomass
        glucose += feed * richness / volume - eaten - dilution * glucose
        gas += 0.143 * grown + 4e-7 * biomass + 1e-4
        product, biomass, volume = product + made, biomass + grown, volume * (1 + dilution)
        hours += 1
        if volume > 180 or glucose < 0 or made < 1e-11:
            break
    return [-product, gas, hours]


UNIT = Real(0, 1)
VAT = [(60, 120), (0.05, 18), (293, 303), (0.05, 18), (0.01, 0.5), (500, 700), (5, 6.5)]
# Each case, its reference point, and its greatest hypervolume.
CASES = [
    (Case("Branin-Currin", [UNIT] * 2, 2, 0, branin_currin), [18, 6], 59.3601),
    (Case("C2DTLZ2", [UNIT] * 4, 2, 1, c2dtlz2), [1.1, 1.1], 0.39964),
    (Case("DTLZ2", [UNIT] * 6, 2, 0, dtlz2), [1.1, 1.1], 1.21 - pi / 4),
    (
        Case("Penicillin", [Real(*bounds) for bounds in VAT], 3, 0, penicillin),
        [25.935, 57.612, 935.5],
        2183455.9,
    ),
]


def peer_rows(case, seed):
    path = STORE / f"{case.name} - {seed}.npy"
    if not path.exists():
        STORE.mkdir(parents=True, exist_ok=True)
        np.save(path, run_optuna(case, 60, seed, "GPSampler"))
    return np.load(path)


def share(case, reference, greatest, rows):
    front = front_of(case, rows)
    return moocore.hypervolume(front, ref=reference) / greatest if len(front) else 0.0


def main():
    print("\nShares of the greatest hypervolume, as medians of ten seeds: ours, and the peer's.\n")
    print("| problem | 30 | 60 | ours at 100: median, least |\n|---|---|---|---|")
    for case, *scale in CASES:
        ours = {
            nevals: [share(case, *scale, run_ours(case, nevals, seed)) for seed in SEEDS]
            for nevals in (30, 60, 100)
        }
        cells = [case.name]
        for nevals in 30, 60:
            peer = [share(case, *scale, peer_rows(case, seed)[:nevals]) for seed in SEEDS]
            cells.append(f"{np.median(ours[nevals]):.2f}, {np.median(peer):.2f}")
        cells.append(f"{np.median(ours[100]):.2f}, {min(ours[100]):.2f}")
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    logging.getLogger("deap_enlu").setLevel(logging.ERROR)
    main()
