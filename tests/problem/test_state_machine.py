"""Any sequence of calls, on a run with a file and one without, against a plain table of trials."""

import shutil
import tempfile
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from deap_enlu import Choice, Integer, Problem, Real

# The variables, the limit on the load, and a plain statement of the designs that they allow.
VARIANTS = [
    (Real(0, 0.3, step=0.1), Integer(1, 9), ["a", None, (1, 2)], 6),
    (Real(0, 0.6, step=0.2), Integer(3, 12), [(1, 2), "b", "a"], 6),
    (Real(0, 0.3, step=0.1), Integer(1, 9), ["a", None, (1, 2)], 3),
]
X = st.sampled_from([0.0, 0.1 * 3, 0.2, 0.25, 0.6])
N = st.sampled_from([1, 2.5, 3.0, 9, 11])
C = st.sampled_from(["a", "b", None, (1, 2)])
EDITS = st.fixed_dictionaries({}, optional={"x": X, "n": N, "c": C})
OUTPUTS = st.fixed_dictionaries(dict.fromkeys(["cost", "gain", "load"], st.integers(0, 9)))
INDEX = st.integers(0, 99)
SIZE = 100  # so large that every result is a member, and shows what the search makes of it


def allows(variant, design):
    x, n, choices, _ = variant
    steps = design["x"] / x.step
    on_grid = abs(steps - round(steps)) < 1e-9 and design["x"] < x.up + 1e-9
    return on_grid and design["n"] in range(n.low, n.up + 1) and design["c"] in choices


def plain(design):
    c = design["c"]
    return {"x": round(design["x"], 9), "n": design["n"], "c": list(c) if type(c) is tuple else c}


class Campaign(RuleBasedStateMachine):
    @initialize(model=st.booleans(), size=st.sampled_from([3, SIZE]))
    def begin(self, model, size):
        self.folder, self.options = Path(tempfile.mkdtemp()), {"model": model, "size": size}
        self.variant, self.sitting = VARIANTS[0], 0
        self.runs = [self.start(self.folder / "0"), self.start(None)]
        self.pending, self.finished = {}, {}  # designs by trial; (design, outputs, error) by trial

    def start(self, file):
        x, n, choices, most = self.variant
        variables, limits = {"x": x, "n": n, "c": Choice(choices)}, {"load": (None, most)}
        problem = Problem(variables, minimize="cost", maximize="gain", limits=limits)
        return problem.start(checkpoint=file, seed=1, **self.options)

    def teardown(self):
        if hasattr(self, "runs"):
            self.runs[0].close()
            shutil.rmtree(self.folder)

    @rule()
    def ask(self):
        designs = [run.ask() for run in self.runs]
        assert designs[0] == designs[-1] and allows(self.variant, designs[0])
        known = [*self.pending.values(), *(each[0] for each in self.finished.values())]
        assert plain(designs[0]) not in map(plain, known)
        self.pending[self.runs[0].trial(designs[0])] = dict(designs[0])

    @rule(x=X, n=N, c=C)
    def submit(self, **design):
        for run in self.runs:
            try:
                self.pending[run.submit(design)] = design
                assert allows(self.variant, design)
            except ValueError:
                assert not allows(self.variant, design)

    @precondition(lambda self: self.pending)
    @rule(index=INDEX, edits=EDITS, outputs=OUTPUTS, later=EDITS)
    def tell(self, index, edits, outputs, later):
        index %= len(self.pending)
        trial = list(self.pending)[index]
        for run in self.runs:
            design = run.pending[index]
            design.update(edits)
            design.sample = f"S{trial}"
            run.tell(design, outputs)
            design.update(later)
        self.finished[trial] = self.pending.pop(trial) | edits, outputs, None

    @precondition(lambda self: self.pending)
    @rule(index=INDEX, error=st.sampled_from(["spilt", "withdrawn"]))
    def fail(self, index, error):
        index %= len(self.pending)
        trial = list(self.pending)[index]
        for run in self.runs:
            run.pending[index].sample = f"S{trial}"
            run.fail(trial, error)
        self.finished[trial] = self.pending.pop(trial), None, "failed"

    @precondition(lambda self: self.finished)
    @rule(index=INDEX, outputs=st.none() | OUTPUTS)
    def amend(self, index, outputs):
        trial = list(self.finished)[index % len(self.finished)]
        design, _, error = self.finished[trial]
        for run in self.runs:
            run.correct(trial, outputs) if outputs else run.withdraw(trial)
        self.finished[trial] = design, outputs, None if outputs else error or "withdrawn"

    @rule(killed=st.booleans(), variant=st.sampled_from([None] * 6 + VARIANTS))
    def reopen(self, killed, variant):
        if not killed:
            self.runs[0].close()
        file = shutil.copy(self.folder / str(self.sitting), self.folder / str(self.sitting + 1))
        self.runs[0].close()
        if variant not in (None, self.variant):  # a run without a file cannot follow
            self.variant, self.runs = variant, self.runs[:1]
        self.runs[0], self.sitting = self.start(file), self.sitting + 1

    @invariant()
    def the_rows_are_those_of_the_table(self):
        results = [run.result() for run in self.runs]
        rows = [[row | {"seconds": 0} for row in each.evaluations] for each in results]
        assert rows[0] == rows[-1] and [row["trial"] for row in rows[0]] == list(self.finished)
        feasible = set()
        for row, (design, outputs, error) in zip(rows[0], self.finished.values(), strict=True):
            assert row["genes"] == plain(design) and row["extras"]["sample"] == f"S{row['trial']}"
            assert row["values"] == (outputs and [outputs["cost"], outputs["gain"]])
            assert (row["error"] == "withdrawn") == (error == "withdrawn")
            if outputs and allows(self.variant, design) and outputs["load"] <= self.variant[3]:
                feasible.add(row["trial"])
        assert {row["trial"] for row in rows[0] if row["violation"] == 0} == feasible
        for run, result in zip(self.runs, results, strict=True):
            assert list(map(run.trial, run.pending)) == list(self.pending)
            assert list(map(plain, run.pending)) == list(map(plain, self.pending.values()))
            members = {run.trial(each): each.fitness for each in run.population}
            assert list(members) == [row["trial"] for row in results[0].population]
            assert {n for n, each in members.items() if not each.constraint_violation} == (
                feasible if self.options["size"] == SIZE else feasible & members.keys()
            )
            assert {row["trial"] for row in result.front} <= self.finished.keys()


TestCampaign = Campaign.TestCase
TestCampaign.settings = settings(max_examples=settings().max_examples * 3 // 4)
