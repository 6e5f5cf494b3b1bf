"""The paper's grids: which cells each data file needs, and how their results become rows."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from . import evolution, sort_share, synthetic

Row = dict[str, Any]

KINDS: dict[str, Callable[..., Row]] = {
    "sort_share": sort_share.measure,
    "synthetic": synthetic.measure,
    "steady": evolution.steady,
    "generational": evolution.generational,
}


@dataclass(frozen=True)
class Cell:
    """One seeded run. Files that need the same cell share it."""

    kind: str
    arguments: Row

    @property
    def key(self) -> str:
        return json.dumps(self.arguments, sort_keys=True)

    @property
    def cost(self) -> float:
        """Seconds, roughly. Only the estimate of the time left depends on it."""
        n, m = self.arguments["n"], self.arguments["m"]
        if self.kind == "sort_share":
            return 1e-6 * n * n + 0.02
        if self.kind == "synthetic":
            return 3e-10 * n * n * (m + 2) + 0.001
        return 5e-8 * self.arguments["generations"] * n * (n + 4 * m)

    def compute(self) -> Row:
        return KINDS[self.kind](**self.arguments)


@dataclass(frozen=True)
class Experiment:
    """One data file."""

    cells: list[Cell]
    rows: Callable[[Cell, Row], Iterable[Row]]


def experiments(quick: bool = False) -> dict[str, Experiment]:
    """Every data file by name, in the order that they are made.

    The quick grids have 3 runs, every fifth value of a long axis, and a tenth of the generations.
    """
    runs = range(3 if quick else 21)

    def axis(first: int, last: int, step: int = 1) -> range:
        return range(first, last + 1, step * (5 if quick else 1))

    def grid(kind: str, **axes: Sequence[Any]) -> list[Cell]:
        names = (*axes, "run")
        return [
            Cell(kind, dict(zip(names, values, strict=True)))
            for values in product(*axes.values(), runs)
        ]

    def dtlz(kind: str) -> list[Cell]:
        return [
            cell
            for problem, lengths in evolution.GENERATIONS.items()
            for m, generations in lengths.items()
            for cell in grid(
                kind,
                problem=[problem],
                n=[evolution.POPULATION[m]],
                m=[m],
                generations=[generations // 10 if quick else generations],
            )
        ]

    few_m, every_m = (2, 5, 10, 15), axis(2, 20)
    clouds = grid("synthetic", n=(100, 1000, 3000, 5000), m=every_m)
    shares = grid("sort_share", n=[100], m=every_m)
    shares += [c for c in grid("sort_share", n=axis(100, 2000, 100), m=[5]) if c not in shares]
    return {
        "sort_share": Experiment(shares, _time_rows),
        "cloud_size": Experiment(grid("synthetic", n=axis(100, 5000, 100), m=few_m), _count_rows),
        "cloud_objectives": Experiment(clouds, _count_rows),
        "fronts_count": Experiment(
            grid("synthetic", n=[2000], m=few_m, levels=axis(2, 70)), _count_rows
        ),
        "fronts_objectives": Experiment(
            grid("synthetic", n=[5000], m=every_m, levels=(1, 10, 20, 30, 50)), _count_rows
        ),
        "dtlz_steady": Experiment(dtlz("steady"), _count_rows),
        "dtlz_generational": Experiment(dtlz("generational"), _count_rows),
        "level_counts": Experiment(clouds + dtlz("steady") + dtlz("generational"), _level_rows),
    }


def _count_rows(cell: Cell, result: Row) -> Iterator[Row]:
    quality = {name: result[name] for name in ("igd_start", "igd", "radius") if name in result}
    for method, (comparisons, pairs) in result["counts"].items():
        yield (
            cell.arguments
            | {"method": method, "comparisons": comparisons, "pairs": pairs}
            | quality
        )


def _time_rows(cell: Cell, result: Row) -> Iterator[Row]:
    for method, times in result.items():
        yield cell.arguments | {"method": method} | times


def _level_rows(cell: Cell, result: Row) -> Iterator[Row]:
    cloud = cell.kind == "synthetic"
    for generation, levels in [("", result["fronts"])] if cloud else result["fronts"]:
        yield {
            "source": "cloud" if cloud else cell.kind,
            "problem": cell.arguments.get("problem", ""),
            **{name: cell.arguments[name] for name in ("n", "m", "run")},
            "generation": generation,
            "levels": levels,
        }
