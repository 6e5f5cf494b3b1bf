"""A user's script, written against the third release: what it stores, and what that leads to.

`python -m tests.release.third_script FOLDER` wrote `samples/1173fc6/` with that commit installed.
The samples are never written again. Seeded runs of `"auto"`, `model` and `Problem` may differ
between releases, so only what they had stored is compared.
"""

import enum
import functools
import itertools
import json
import pickle
import random
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import deap_enlu
from deap_enlu import Choice, Integer, Problem, Real
from tests.release import script, second_script
from tests.release.script import evaluated

Metal = enum.Enum("Metal", "ALU STEEL", module=__name__)


@dataclass(frozen=True)
class Coat:
    name: str
    price: float


def scaled(factor, number):
    return factor * number


VARIABLES = {
    "width": Real(1, 50),
    "flow": Real(1e-3, 10, log=True),
    "gap": Real(0.1, 0.7, step=0.1),
    "fins": Integer(2, 40),
    "metal": Choice(list(Metal)),
    "coat": Choice([None, Coat("zinc", 2.0), (1, 2), {1: 2}]),
    "law": Choice([abs, functools.partial(scaled, 2)]),
}


def problem():
    return Problem(VARIABLES, minimize="cost", maximize="cooling", limits={"stress": (None, 250)})


def evaluate(design):
    if design["fins"] % 9 == 0:
        raise RuntimeError("no mesh")
    area, steel = design["width"] * design["fins"], design["metal"] is Metal.STEEL
    return {
        "cost": design["law"](area) * (1 + steel) + 20 * design["flow"],
        "cooling": (2 + steel) * (area * design["gap"]) ** 0.5 * design["flow"] ** 0.2,
        "stress": 30 * design["flow"] * design["fins"] / design["width"] + 100 * design["gap"],
        "coated": design["coat"] is not None,
    }


def optimize(path, nevals, function=evaluate):
    return problem().optimize(function, nevals, seed=1, checkpoint=path, on_error="skip")


def leave_problems(folder):
    """One file as it was in the middle of an evaluation, and one at the end of the run."""

    def copying(design):
        if next(calls) == 37:
            shutil.copy(folder / "finished.checkpoint", folder / "killed.checkpoint")
        return evaluate(design)

    calls = itertools.count()
    return optimize(folder / "finished.checkpoint", 60, copying)


def leave_a_lab(folder):
    """Results, a failure, corrections and pending designs, some of them after the last snapshot."""

    def work(count):
        for _ in range(count):
            design = run.ask()
            design.sample = f"S{run.trial(design)}"
            try:
                run.tell(design, evaluate(design))
            except RuntimeError as error:
                run.fail(design, str(error))

    with problem().start(checkpoint=folder / "open", seed=2, size=6) as run:
        work(12)
        run.ask().sample = "kept"
        run.correct(1, {"cost": 1.0, "cooling": 900.0, "stress": 3.0})
        run.withdraw(2)
        work(3)
        mine = dict(run.population[0]) | {"width": 7.0, "metal": Metal.STEEL}
        run.submit(mine)
        shutil.copy(folder / "open", folder / "lab.checkpoint")
        pending = [[run.trial(each), described(each)] for each in run.pending]
    for leftover in folder.glob("open*"):
        leftover.unlink()
    return pending


def described(design):
    """A design's values, with each choice by its place in the list."""
    return {
        name: list(variable.values).index(design[name])
        if isinstance(variable, Choice)
        else design[name]
        for name, variable in VARIABLES.items()
    }


def as_read(result):
    parts = "evaluations", "population", "logbook"
    found = {part: list(getattr(result, part)) for part in parts}
    return json.loads(json.dumps(found))


def auto_archive():
    archive = deap_enlu.IncrementalFronts(evaluated(15, 1), worst="auto")
    for newcomer in evaluated(20, 7):
        archive.step(newcomer)
    return archive


def store(folder):
    random.seed(1)
    result = leave_problems(folder)
    expected = {"pending": leave_a_lab(folder), "toolbox": second_script.run("crowding")}
    second_script.interrupt("crowding", folder / "toolbox.checkpoint")
    for path in sorted(folder.glob("*.checkpoint")):
        expected[path.name] = as_read(deap_enlu.load_run(path))
    public = {name: getattr(deap_enlu, name) for name in deap_enlu.__all__}
    objects = {"result": result, "problem": problem(), "archive": auto_archive()}
    objects["names"] = {name: found for name, found in public.items() if callable(found)}
    objects["design"] = problem().start(seed=1).ask()
    for name, made in objects.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(made))
    expected["names"], expected["design"] = sorted(objects["names"]), described(objects["design"])
    expected["archive"] = [
        script.described(objects["archive"]),
        objects["archive"].__getstate__()["rule"],
    ]
    for leftover in folder.glob("*.lock"):
        leftover.unlink()
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in expected.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    from tests.release import third_script  # so that the samples name this module, not __main__

    third_script.store(Path(sys.argv[1]))
