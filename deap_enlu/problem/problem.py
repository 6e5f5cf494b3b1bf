"""`Problem`: a run that is set up from its variables, objectives and limits alone."""

from __future__ import annotations

import contextlib
import functools
import logging
import math
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from time import perf_counter
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal

from deap import tools

from deap_enlu.genomes.assignment import is_feasible
from deap_enlu.problem.ask_tell import ProblemSteadyState
from deap_enlu.problem.campaign import read_first
from deap_enlu.problem.design import on_a_copy
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.run import ProblemRun
from deap_enlu.records.file.reader import read_run
from deap_enlu.results import RunResult
from deap_enlu.run import CheckpointError, arguments
from deap_enlu.run.ea_steady_state import drive
from deap_enlu.space.choice import Choice
from deap_enlu.space.definition import Definition
from deap_enlu.space.goals import Goals
from deap_enlu.space.space import Space
from deap_enlu.space.variable import Variable

if TYPE_CHECKING:
    import pandas

_log = logging.getLogger("deap_enlu")

_MOST_SIZE = 1_000_000


class Problem:
    """A design problem: its variables, the outputs to make small or large, and limits on outputs.

    `optimize` searches with a function that evaluates a design. `start` lets you ask for designs
    and tell their results, as in a lab. Both choose the method themselves: a spread first sample,
    variation that suits each kind of variable, `worst="auto"`, and a model that picks the most
    promising of many offspring. No design is evaluated twice.

    - `variables` is a dict of `Real`, `Integer` and `Choice` by name.
    - `minimize` and `maximize` name the objectives, each by a list of names or by one name. There
      must be at least one objective.
    - `limits` is a dict of `(low, up)` by the name of an output, which may be an objective too.
      Both ends are included, and `None` leaves one open. A design is feasible if it meets all
      limits. Of two that do not, the better one misses them by less, where each miss is measured
      against that output's usual distance from its limit. So units do not matter. The search
      seldom meets a limit whose ends are equal: give it a tolerance.
    - `repair(design)` states rules on the variables. It gets a dict before that is handed out, and
      returns it, changed if need be. It may delete a variable that does not apply. If it returns
      `None`, or values that the variables do not allow, another design is drawn. It is called many
      times for each evaluation, so it must be quick, and give the same for the same design. It is
      not applied to designs that you supply.
    - `noisy` says that a second measurement would differ. The front, the pick and the plots then
      go by a model's estimates from all results.

    Raises `TypeError` or `ValueError`, with the name of the variable or output, for bounds that
    are reversed or infinite, a log scale through zero, an empty choice, a limit that nothing can
    meet, or a name that is used twice. To have a variable as an objective, return its value under
    another name.

    >>> from deap_enlu import Choice, Integer, Real
    >>> def evaluate(design):
    ...     price, strength = {"oak": (3, 5), "pine": (1, 2)}[design["wood"]]
    ...     section = design["boards"] * design["depth"]
    ...     return {"cost": price * section, "load": strength * section**2, "height": section}
    >>> problem = Problem(
    ...     {"depth": Real(1, 5), "boards": Integer(1, 4), "wood": Choice(["oak", "pine"])},
    ...     minimize=["cost"],
    ...     maximize=["load"],
    ...     limits={"height": (None, 12)},
    ... )
    >>> result = problem.optimize(evaluate, nevals=100, seed=1)
    >>> result.front[0]["genes"]
    {'depth': 1.0, 'boards': 1, 'wood': 'pine'}
    """

    def __init__(
        self,
        variables: Mapping[str, Variable],
        *,
        minimize: str | Iterable[str] = (),
        maximize: str | Iterable[str] = (),
        limits: Mapping[str, tuple[float | None, float | None]] | None = None,
        repair: Callable[[dict[str, Any]], Mapping[str, Any] | None] | None = None,
        noisy: bool = False,
    ) -> None:
        if repair is not None and not callable(repair):
            raise TypeError(f"repair must be a function of a design, not {reprlib.repr(repair)}")
        arguments.check_switch("noisy", noisy)
        space = Space(variables, optional=repair is not None)
        self._variables = dict(variables)
        goals = Goals(minimize, maximize, limits, space.names)
        self._definition = Definition(space, goals, repair, bool(noisy))

    def optimize(
        self,
        evaluate: Callable[[dict[str, Any]], Mapping[str, Any]],
        nevals: int | None = None,
        *,
        seed: int | None = None,
        size: int | None = None,
        first: Iterable[Mapping[str, Any]] | pandas.DataFrame = (),
        model: bool | None = None,
        workers: int | None = None,
        executor: Any = None,
        timeout: float | None = None,
        on_error: Literal["raise", "skip"] = "raise",
        checkpoint: str | os.PathLike[str] | None = None,
        resume: Literal["check", "verify", "force"] = "check",
        time_limit: float | None = None,
        stop: Callable[[list[Any], tools.Logbook], Any] | None = None,
        verbose: bool = False,
    ) -> RunResult:
        """Search for the best designs, and return a `RunResult` with every evaluation.

        - `evaluate(design)` takes a dict by variable. It returns a dict with a number for each
          objective and each limited output. Other keys are kept as the row's `extras`. An
          exception, a missing output or a NaN makes it a failed evaluation. It gets a copy, so
          a change to the design is discarded, with a warning; use `repair` for that.
        - `nevals` counts every evaluation: the first sample, failures, and those that the
          checkpoint already has. With `time_limit` or `stop` it may be `None`. The run ends
          earlier if it has tried every design that there is. The search does not depend on
          `nevals`, so a longer run begins as a shorter one does.
        - `seed` makes a serial run repeat, on one machine and within one release, even if it is
          killed and resumed. It also seeds `random` and NumPy's global generator for `evaluate`.
          Both are put back afterwards.
        - `size` is that of the first sample and of the population, at most a million. By default
          the sample has 10 designs, or one for each worker, and the population grows with the root
          of the evaluations: to 30 by 400, to 150 by 10,000, and to 500 at most.
        - `first` is a DataFrame, or a list of dicts. A row with its outputs is a past result, which
          gets a negative trial number and does not count towards `nevals`. A row with none is a
          design to evaluate first. Both take the place of the first sample. Cells are read as in
          `tell_frame`. A resumed run adds only the rows that its file lacks.
        - `model` says whether a model of the results so far chooses among offspring. It takes
          about a millisecond for each evaluation. By default it is on for the first 5,000.
        - `workers`, `executor`, `timeout`, `on_error`, `checkpoint`, `resume`, `time_limit`, `stop`
          and `verbose` are as for `eaSteadyState`.

        A checkpoint may be resumed with other bounds, steps, choices or limits. All its
        evaluations are kept, and the front and the population follow the new problem. A design that
        the problem no longer allows counts as infeasible. So does one that lacks a newly limited
        output. Other variables or objectives raise a `CheckpointError`.

        If nothing is feasible, a warning says which limit is missed and by how little at best.

        Raises `EvaluationError` if an evaluation fails, or with `on_error="skip"` if nearly all
        do. If `repair` raises, or gives no design at all, that is a `RuntimeError` or a
        `ValueError`. Without a checkpoint, an error or a `KeyboardInterrupt` has the evaluations so
        far as its attribute `result`.
        """
        if not callable(evaluate):
            raise TypeError(f"evaluate must be a function of a design, not {evaluate!r}")
        if nevals is None and time_limit is None and stop is None:
            raise TypeError("say when the run is to end: give nevals, a time_limit or a stop")
        definition = self._definition_for(checkpoint)
        containers, outputs = definition.space.containers, definition.goals.outputs
        on_design = functools.partial(on_a_copy, evaluate, containers, outputs)
        toolbox = SimpleNamespace(evaluate=on_design)
        arguments.check_ending(nevals, time_limit, stop)
        arguments.check_evaluation(toolbox, workers, executor, timeout, on_error)
        arguments.check_memory(True, resume)
        deadline = math.inf if time_limit is None else perf_counter() + float(time_limit)
        nevals = None if nevals is None else int(nevals)
        method = _method(size, workers, model)
        streams = OwnStreams(seed, has_evaluate=True)
        run = ProblemRun(definition, read_first(first, definition), *method, streams, stop)
        with streams.seeding_globals():
            try:
                ended = drive(
                    run,
                    toolbox,
                    nevals,
                    deadline,
                    verbose,
                    workers=workers,
                    executor=executor,
                    timeout=timeout,
                    on_error=on_error,
                    checkpoint=checkpoint,
                    resume=resume,
                )
            except (Exception, KeyboardInterrupt) as error:
                if checkpoint is None and run.recorder:
                    vars(error)["result"] = run.result("interrupted")
                raise
        result = run.result(ended)
        if not any(map(is_feasible, run.optimizer.archive)) and run.optimizer.finished_count:
            _log.warning("%s", result._findings.why_no_front[0])
        return result

    def start(
        self,
        *,
        checkpoint: str | os.PathLike[str] | None = None,
        seed: int | None = None,
        size: int | None = None,
        first: Iterable[Mapping[str, Any]] | pandas.DataFrame = (),
        model: bool | None = None,
    ) -> ProblemSteadyState:
        """Return a `SteadyState`, whose `ask` gives a design and whose `tell` takes its outputs.

        A design is a dict by variable. `tell` and `correct` take a dict of outputs, as `evaluate`
        would return it, and `submit` takes a dict by variable. You may ask for any number of
        designs before you tell a result. `ask` returns `None` once every design has been tried.

        If what was made differs from what was asked for, change the design's values before you
        tell its result, or give them with the outputs. If the problem does not allow those, the
        result teaches the model but stays off the front. `ask_frame` and `tell_frame` do all this
        with tables.

        The arguments are as for `optimize`, and so is a resume with other bounds or limits. Either
        method can go on with the other's checkpoint. The run never disturbs the state of `random`
        or of NumPy's global generator.

        >>> from deap_enlu import Real
        >>> problem = Problem({"heat": Real(20, 90)}, minimize="energy", maximize="yield")
        >>> with problem.start(seed=1) as run:
        ...     for _ in range(5):
        ...         design = run.ask()
        ...         run.tell(design, {"energy": design["heat"] ** 2, "yield": design["heat"] / 90})
        >>> len(run.result().evaluations)
        5
        """
        definition, method = self._definition_for(checkpoint), _method(size, None, model)
        streams = OwnStreams(seed, has_evaluate=False)
        run = ProblemRun(definition, read_first(first, definition), *method, streams)
        return ProblemSteadyState(run, checkpoint)

    def __reduce__(self) -> tuple[Any, ...]:
        stated = self._definition
        options = {"repair": stated.repair, "noisy": stated.noisy, **stated.goals.description}
        make = functools.partial(type(self), **{k: v for k, v in options.items() if v})
        return (
            make,
            (self._variables,),
            {"format": 2, "variables": self._definition.space.description},
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Keep the labels of the choices, which may have changed in use. Format 1 has no state."""
        labels = {
            each["name"]: dict(enumerate(each.get("values", ()))) for each in state["variables"]
        }
        self._definition = self._relabelled(labels)

    def __repr__(self) -> str:
        parts = self._definition.goals.description
        stated = "".join(f", {name}={part}" for name, part in parts.items() if part)
        return f"<Problem of {reprlib.repr(self._definition.space.names)}{stated}>"

    def _definition_for(self, checkpoint: Any) -> Definition:
        """Give the choices that have changed in use the labels under which a file knows them."""
        variables = self._definition.space.variables
        choices = {name: each for name, each in variables.items() if isinstance(each, Choice)}
        if checkpoint is not None and any(each.former_labels() for each in choices.values()):
            with contextlib.suppress(CheckpointError):
                saved = (read_run(checkpoint).problem or {}).get("variables", ())
                known = {each["name"]: each.get("values") for each in saved}
                return self._relabelled(
                    {
                        name: each.former_labels(known.get(name) or [])
                        for name, each in choices.items()
                    }
                )
        return self._definition

    def _relabelled(self, labels: dict[str, dict[int, Any]]) -> Definition:
        variables = dict(self._definition.space.variables)
        for name, each in variables.items():
            if isinstance(each, Choice):
                found = (labels[name].get(i, option.label) for i, option in enumerate(each.options))
                variables[name] = each.labelled([option.value for option in each.options], found)
        old = self._definition
        return Definition(Space(variables, old.space.optional), old.goals, old.repair, old.noisy)


def _method(
    size: int | None, workers: int | None, model: Any
) -> tuple[int | None, int, bool | None]:
    """Return the checked size of the population, its least size, and the use of the model."""
    if model is not None:
        arguments.check_switch("model", model)
    if size is not None:
        arguments.check_count("size", size, 1)
    for name, count in ("size", size), ("workers", workers if size is None else None):
        if count is not None and count > _MOST_SIZE:
            raise ValueError(f"{name} may be at most {_MOST_SIZE:,}, not {count:,}")
    return size and int(size), int(workers or 0), None if model is None else bool(model)
