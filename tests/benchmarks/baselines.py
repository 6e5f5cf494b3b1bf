"""What a baseline costs as a selector, beside its bare sort of an array."""

import statistics

import numpy as np

from deap_enlu import selNSGA2, selSteadyNSGA2
from deap_enlu.textbook import SORTS, Points
from tests.benchmarks.workloads import individuals, print_table, seconds_per_call, synthetic

BASELINES = [name for name in SORTS if name != "enlu"]
WORKLOADS = [("shell", 100, 2), ("shell", 92, 3), ("shell", 100, 5), ("cloud", 1000, 3)]


def ratios(workload, nd):
    """The two selectors' times, each divided by that of sorting the same points."""
    n, found = len(workload.start), []
    for select, count in (selSteadyNSGA2, 1), (selNSGA2, n):
        points = np.vstack([workload.start, workload.offspring[:count]])
        population, calls = individuals(points), range(max(2000 // n, 3))
        rounds = [
            seconds_per_call(lambda _, s=select, p=population: s(p, n, nd), calls)
            / seconds_per_call(lambda _, p=points: SORTS[nd](Points(p)), calls)
            for _ in range(7)
        ]
        found.append(f"{statistics.median(rounds):.1f}")
    return ", ".join(found)


if __name__ == "__main__":
    workloads = (synthetic(shape, n, m, n) for shape, n, m in WORKLOADS)
    rows = ([each.name, *(ratios(each, nd) for nd in BASELINES)] for each in workloads)
    print_table("`selSteadyNSGA2` and `selNSGA2` ÷ the bare sort", ["workload", *BASELINES], rows)
