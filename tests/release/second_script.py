"""A user's script, written against the second release: what it stores, and what that leads to.

`python -m tests.release.second_script FOLDER` wrote `samples/8d6152a/` with that commit installed.
The samples are never written again.
"""

import json
import pickle
import random
import shutil
import sys
from functools import partial
from pathlib import Path

import numpy as np
from deap import base, creator, gp, tools

import deap_enlu
from tests.release import script
from tests.release.script import described, designs, evaluated

POINTS = [[1, 0], [2, 1], [1, 1], [1, 2], [0, 1]]
RULES = {"directions": "directions", "points": deap_enlu.Directions(POINTS, normalize=False)}
RUNS = {
    "crowding": {},
    "directions": {"worst": "directions", "unique": True},
    "converging": {"worst": "hypervolume", "stop": deap_enlu.Converged(2, 0.05)},
}


def seed(number):
    random.seed(number)
    np.random.seed(number)


def run(name, path=None, number=1, **options):
    return script.run(script.measure, script.TOTAL, number, checkpoint=path, **RUNS[name] | options)


def interrupt(name, path):
    """Leave a checkpoint with results after its snapshot."""

    def measure(design):
        if next(calls) == script.SIZE + 27:
            raise KeyboardInterrupt
        return script.measure(design)

    calls = iter(range(1000))
    try:
        script.run(measure, script.TOTAL, checkpoint=path, **RUNS[name])
    except KeyboardInterrupt:
        return


def lab(path, number):
    seed(number)
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=10, low=0.0, up=1.0)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.001, indpb=0.5)
    hall = deap_enlu.ParetoFront()
    return deap_enlu.SteadyState(designs(6, 0), toolbox, 0.8, 0.6, None, hall, checkpoint=path)


def answer(steady, batch):
    for design in batch:
        design.shelf = round(100 * design[2])
        steady.tell(design, (design[0], design[0] - design[1] / 4), seconds=1)


def lab_leads_to(path):
    with lab(path, 2) as steady:
        pending = [list(design) for design in steady.pending]
        answer(steady, steady.pending)
        answer(steady, [steady.ask() for _ in range(5)])
    shelves = [member.shelf for member in steady.population]
    return [pending, described(steady.population), shelves, list(steady.logbook)]


def leave_a_lab(folder):
    with lab(folder / "live", 1) as steady:
        answer(steady, [steady.ask() for _ in range(6)])
        steady.fail(steady.ask(), "cracked", seconds=2)
        answer(steady, [steady.ask() for _ in range(9)][:1:-1])
        shutil.copy(folder / "live", folder / "lab.checkpoint")
    (folder / "live").unlink()


PRIMITIVES = gp.PrimitiveSet("released", 1)
PRIMITIVES.addPrimitive(max, 2)
PRIMITIVES.addEphemeralConstant("released_constant", partial(random.randint, 0, 99))
creator.create("ReleasedCosts", base.Fitness, weights=(-1.0, -1.0))
creator.create("ReleasedTree", gp.PrimitiveTree, fitness=creator.ReleasedCosts)


def score_tree(tree):
    return abs(gp.compile(tree, PRIMITIVES)(3) - 50), -len(tree)


def trees(path, nevals, number):
    seed(number)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", score_tree)
    toolbox.register("mate", gp.cxOnePoint)
    toolbox.register("mutate", gp.mutEphemeral, mode="one")
    first = [creator.ReleasedTree(gp.genFull(PRIMITIVES, 1, 2)) for _ in range(6)]
    final, _ = deap_enlu.eaSteadyState(first, toolbox, 0.5, 0.5, nevals, checkpoint=path)
    return list(map(str, final))


def as_read(saved):
    """All that `load_run` gave then."""
    keys = "number", "genes", "values", "violation", "error", "seconds", "extras"
    rows = [[row[key] for key in keys] for row in [*saved.evaluations, *saved.population]]
    return [rows, [row["rank"] for row in saved.population], list(saved.logbook)]


def selector_leads_to(select):
    seed(3)
    return [described(select(evaluated(25, number), 8)) for number in (4, 5)]


def memory_leads_to(memory):
    return selector_leads_to(partial(deap_enlu.selNSGA3, ref_points=POINTS, **memory._asdict()))


def names_lead_to(names):
    return [name for name, found in names.items() if found is getattr(deap_enlu, name)]


LEADS_TO = script.LEADS_TO | {
    "selector": selector_leads_to,
    "memory": memory_leads_to,
    "names": names_lead_to,
    "read": as_read,
    "stop": repr,
}


def objects():
    made = script.objects()
    for name, worst in RULES.items():
        archive = deap_enlu.IncrementalFronts(evaluated(15, 1), worst=worst)
        for newcomer in evaluated(20, 7):
            archive.step(newcomer)
        made[f"archive-{name}"] = archive
    made["selector"] = deap_enlu.selNSGA3WithMemory(POINTS)
    made["selector"](evaluated(25, 1), 8)
    made["memory"] = deap_enlu.selNSGA3(evaluated(25, 1), 8, POINTS, return_memory=True)[1]
    made["stop"] = deap_enlu.Converged(7, 0.25)
    public = {name: getattr(deap_enlu, name) for name in deap_enlu.__all__}
    made["names"] = {name: found for name, found in public.items() if callable(found)}
    return made


def loaded(path):
    return LEADS_TO[path.stem.partition("-")[0]](pickle.loads(path.read_bytes()))


def store(folder):
    expected = {}
    for name in RUNS:
        expected[name] = run(name)
        interrupt(name, folder / f"{name}.checkpoint")
    leave_a_lab(folder)
    expected["lab"] = lab_leads_to(shutil.copy(folder / "lab.checkpoint", folder / "copy"))
    (folder / "copy").unlink()
    trees(folder / "trees.checkpoint", 15, 1)
    expected["trees"] = trees(None, 40, 1)
    for path in sorted(folder.glob("*.checkpoint")):
        expected[path.name] = as_read(deap_enlu.load_run(path))
    for name, made in (objects() | {"read": deap_enlu.load_run(folder / "lab.checkpoint")}).items():
        (path := folder / f"{name}.pickle").write_bytes(pickle.dumps(made))
        expected[path.name] = loaded(path)
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in expected.items()]
    (folder / "expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    from tests.release import second_script  # so that the samples name this module, not __main__

    second_script.store(Path(sys.argv[1]))
