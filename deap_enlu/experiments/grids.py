"""The paper's grids: which cells each data file needs, and how their results become rows."""

from collections.abc import Iterator, Sequence
from functools import partial

from deap_enlu.experiments import evolution, sort_share, synthetic, wall_time
from deap_enlu.experiments.cells import Cell, Experiment, Kind, Row
from deap_enlu.experiments.many import grid as many


def _synthetic_seconds(n: int, m: int, **_: int) -> float:
    return 2e-9 * n * n * (m + 2) + 0.002


def _evolution_seconds(n: int, generations: int, **_: object) -> float:
    return 2.5e-5 * generations * n


def _sweep_seconds(sizes: Sequence[int], objectives: Sequence[int], run: int) -> float:
    return len(objectives) * sum(3e-4 * n + 4e-7 * n * n for n in sizes)


SORT_SHARE = Kind("sort_share", sort_share.sweep, _sweep_seconds)
WALL_TIME = Kind("wall_time", wall_time.measure, lambda n, **_: min(1e-4 * n, 2), timed=True)
SYNTHETIC = Kind("synthetic", synthetic.measure, _synthetic_seconds)
SEPARATED = Kind("separated", partial(synthetic.measure, separated=True), _synthetic_seconds)
STEADY = Kind("steady", evolution.steady, _evolution_seconds)
GENERATIONAL = Kind("generational", evolution.generational, _evolution_seconds)


COUNTED = [
    *("cloud_size", "cloud_objectives", "dtlz_steady", "dtlz_generational"),
    *("fronts_count", "fronts_objectives", "fronts_count_separated", "fronts_objectives_separated"),
]
"""The files with a row for each run and sort."""


def experiments(quick: bool = False) -> dict[str, Experiment]:
    """Every data file by name, in the order that they are made.

    The quick grids have 3 runs, every fifth value of a long axis, and a tenth of the generations.
    """
    runs = range(3 if quick else 21)

    def axis(first: int, last: int, step: int = 1) -> list[int]:
        return list(range(first, last + 1, step * (5 if quick else 1)))

    def dtlz(kind: Kind) -> list[Cell]:
        return [
            cell
            for problem, lengths in evolution.GENERATIONS.items()
            for m, generations in lengths.items()
            for cell in kind.grid(
                problem=[problem],
                n=[evolution.POPULATION[m]],
                m=[m],
                generations=[generations // 10 if quick else generations],
                run=runs,
            )
        ]

    few_m, every_m = (2, 5, 10, 15), axis(2, 20)
    shares = SORT_SHARE.grid(sizes=[[100]], objectives=[every_m], run=runs)
    shares += SORT_SHARE.grid(sizes=[axis(100, 2000, 100)], objectives=[[5]], run=runs)
    sizes = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)[: 3 if quick else None]
    times = WALL_TIME.grid(run=runs[:5], shape=wall_time.SHAPES, m=(3, 10), n=sizes)
    clouds = SYNTHETIC.grid(n=(100, 1000, 3000, 5000), m=every_m, run=runs)
    figure_10: Row = {"n": [2000], "m": few_m, "levels": axis(2, 70), "run": runs}
    figure_11: Row = {"n": [5000], "m": every_m, "levels": (1, 10, 20, 30, 50), "run": runs}
    counted = {
        "cloud_size": SYNTHETIC.grid(n=axis(100, 5000, 100), m=few_m, run=runs),
        "cloud_objectives": clouds,
        "fronts_count": SYNTHETIC.grid(**figure_10),
        "fronts_objectives": SYNTHETIC.grid(**figure_11),
        "fronts_count_separated": SEPARATED.grid(**figure_10),
        "fronts_objectives_separated": SEPARATED.grid(**figure_11),
        "dtlz_steady": dtlz(STEADY),
        "dtlz_generational": dtlz(GENERATIONAL),
    }
    return {
        "sort_share": Experiment(shares, _share_rows),
        "wall_time": Experiment(times, _time_rows),
        **{name: Experiment(cells, _count_rows) for name, cells in counted.items()},
        "level_counts": Experiment(clouds + dtlz(STEADY) + dtlz(GENERATIONAL), _level_rows),
        **many.experiments(quick),
    }


def _count_rows(cell: Cell, result: Row) -> Iterator[Row]:
    quality = {name: result[name] for name in ("igd_start", "igd", "radius") if name in result}
    for method, (comparisons, pairs) in result["counts"].items():
        yield (
            cell.arguments
            | {"method": method, "comparisons": comparisons, "pairs": pairs}
            | quality
        )


def _share_rows(cell: Cell, result: Row) -> Iterator[Row]:
    for row in result["rows"]:
        yield {"varied": "n" if len(cell.arguments["sizes"]) > 1 else "m"} | row


def _time_rows(cell: Cell, result: Row) -> Iterator[Row]:
    for method, seconds in result.items():
        yield cell.arguments | {"method": method, "seconds": seconds}


def _level_rows(cell: Cell, result: Row) -> Iterator[Row]:
    cloud = cell.kind is SYNTHETIC
    for generation, levels in [("", result["fronts"])] if cloud else result["fronts"]:
        yield {
            "source": "cloud" if cloud else cell.kind.name,
            "problem": cell.arguments.get("problem", ""),
            **{name: cell.arguments[name] for name in ("n", "m", "run")},
            "generation": generation,
            "levels": levels,
        }
