"""What ENLU saves under MOEA/DD, whose removals need not come from the last front."""

from typing import Any

import numpy as np

from deap_enlu import IncrementalFronts
from deap_enlu.experiments.many.problems import Problem
from deap_enlu.experiments.many.runs import children
from deap_enlu.experiments.nsga2 import History, first_population, seeded
from deap_enlu.experiments.synthetic import sort_counts
from deap_enlu.textbook import Levels, Points

SAMPLE = 50


def count(problem: str, m: int, generations: int, run: int) -> dict[str, Any]:
    """The share of removals from inner fronts, and each method's mean comparisons.

    The two means are for a whole step, and for a removal from an inner front. ENLU is counted on
    every step. A baseline sorts the N + 1 members once for a step, or the N that remain for a
    removal, and is counted on a random sample of each.
    """
    history, ranks = _evolve(Problem(problem, m), generations, run)
    values, steps = history.values(), len(ranks)
    n = len(values) - steps
    levels = Levels(Points(values))
    for member in range(n):
        levels.insert(member)
    start, inner = levels.dominance.comparisons, {}
    for step, (leaver, rank) in enumerate(zip(history.leavers, ranks, strict=True)):
        levels.insert(n + step)
        last, before = len(levels.fronts()) - 1, levels.dominance.comparisons
        levels.remove(leaver)
        if rank < last:
            inner[step] = levels.dominance.comparisons - before

    rng, departures = np.random.default_rng(run), np.full(len(values), steps)
    departures[history.leavers] = range(steps)

    def sorting(among: list[int], removed: bool) -> dict[str, float]:
        sample = rng.permutation(among)[:SAMPLE]
        members = (np.flatnonzero(departures[: n + t + 1] >= t + removed) for t in sample)
        counts = [sort_counts(values[each]) for each in members]
        return {nd: float(np.mean([each[nd][0] for each in counts])) for nd in counts[0]}

    per_step = {"enlu": (levels.dominance.comparisons - start) / steps}
    per_step |= sorting(list(range(steps)), False)
    per_removal = {"enlu": sum(inner.values()) / len(inner)} if inner else {}
    per_removal |= sorting(list(inner), True) if inner else {}
    return {"n": n, "inner": len(inner) / steps, "step": per_step, "removal": per_removal}


def _evolve(problem: Problem, generations: int, seed: int) -> tuple[History, list[int]]:
    """A run, and the rank of each leaver."""
    toolbox, history, ranks = problem.toolbox(), History(problem.m), []
    with seeded(seed):
        first = first_population(toolbox, len(problem.directions))
        archive = IncrementalFronts(map(history.arrive, first), worst="directions")
        for child in children(toolbox, archive, (generations - 1) * len(first)):
            leaver = archive.step(history.arrive(child))
            history.leave(leaver)
            ranks.append(leaver.fitness.rank)
    return history, ranks
