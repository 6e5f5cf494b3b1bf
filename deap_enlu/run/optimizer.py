"""The steady-state algorithm as `ask` and `tell`. Every run goes through this one class."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from deap_enlu.archive import IncrementalFronts, restore_rule, rule_state, shortcuts
from deap_enlu.genomes.assignment import is_evaluated
from deap_enlu.run.listeners.base import Listener

if TYPE_CHECKING:
    from deap_enlu.genomes.assignment import Assigner
    from deap_enlu.genomes.individuals import Genomes
    from deap_enlu.run.variations.base import Variation


class Trial:
    """An individual that is out for evaluation, and later its result."""

    def __init__(self, number: int, serial: int, position: int | None, individual: Any) -> None:
        self.number = number  # never used twice in a run
        self.serial = serial  # picks a worker's seed; it repeats if a failed trial is made again
        self.position = position  # in the first population; None for an offspring
        self.individual = individual
        # Listeners fill these in, if they need them.
        self.fingerprint: str | None = None  # of the genome, before `evaluate` can repair it
        self.inherited: dict[str, Any] | None = None  # the other attributes at that time
        self.origin: Any = None  # the model's note of how it chose this offspring
        self.source: int | None = None  # which of a `Problem`'s variations made it
        self.handed_out: float | None = None  # when `SteadyState` did so, in this process
        # The result.
        self.values: Any = None
        self.error: BaseException | str | None = None
        self.seconds: float | None = None

    def as_tuple(self) -> tuple[Any, ...]:
        """Return what a checkpoint keeps of it."""
        notes = self.fingerprint, self.inherited, self.origin, self.source
        return self.number, self.serial, self.position, self.individual, *notes


def trial_from_tuple(saved: tuple[Any, ...]) -> Trial:
    trial = Trial(*saved[:4])
    trial.fingerprint, trial.inherited, trial.origin, trial.source = (*saved[4:], None)[:4]
    return trial


class Event(NamedTuple):
    """What happened to a trial after a checkpoint's last snapshot."""

    is_result: bool  # or else the trial became pending
    trial: Trial  # a failure has no individual
    next_trial: int
    asked_count: int
    streams: Any


class Optimizer:
    """Hands out the first population and then offspring, and takes their results into an archive.

    It does nothing else. All that a run keeps or shows is the work of a `Listener`.
    """

    def __init__(
        self,
        size: int,
        variation: Variation,
        assigner: Assigner,
        genomes: Genomes,
        worst: Any,
        seed: int,
    ) -> None:
        self.variation, self.assigner, self.worst = variation, assigner, worst
        self.size, self.genomes, self.seed = size, genomes, seed
        self.waiting: dict[int, Any] = {}  # the first population's unevaluated, by position
        self.unasked: deque[int] = deque()  # the positions of those that are not handed out yet
        self.pending: dict[int, Trial] = {}  # by number; the trials that outlive the process
        self.next_trial = self.asked_count = 0
        self.finished_count = 0  # includes failures that were undone
        self.offspring_count = 0  # whose evaluation has ended, well or not
        self.trial_of: dict[int, int] = {}  # by the id of each member, in order of arrival
        self._listeners: list[Listener] = []
        self._on_asked: list[Any] = []
        self._on_held: list[Any] = []
        self._on_finishing: list[Any] = []
        self._on_told: list[Any] = []
        self._on_each_told: list[Any] = []  # without those that listen `per_generation`
        self._adopt(IncrementalFronts(worst=worst))

    def listen(self, listener: Listener, first: bool = False) -> None:
        """Add a listener. It hears of each event after the others, unless it is `first`."""
        self._listeners.insert(0 if first else len(self._listeners), listener)
        for event, calls in [
            ("asked", self._on_asked),
            ("held", self._on_held),
            ("finishing", self._on_finishing),
            ("told", self._on_told),
            ("told", [] if listener.per_generation else self._on_each_told),
        ]:
            if getattr(type(listener), event) is not getattr(Listener, event):
                calls.insert(0 if first else len(calls), getattr(listener, event))

    def announce(self, event: str, *arguments: Any) -> None:
        """Tell the listeners of an event that is too rare to have a list of its own."""
        for listener in self._listeners:
            getattr(listener, event)(*arguments)

    def start(self, first: Sequence[Any]) -> None:
        """Begin a new run. Individuals that come with a fitness get the numbers -1, -2, ..."""
        self.waiting = {i: ind for i, ind in enumerate(first) if not is_evaluated(ind)}
        given = [ind for i, ind in enumerate(first) if i not in self.waiting]
        self._set_members(given, range(-1, -1 - len(given), -1))
        self.queue_waiting()
        self.announce("started")

    def ask(self) -> Trial | None:
        """Return the next trial, or None if there are no parents or no offspring can be found."""
        if self.waiting and self.unasked:
            position = self.unasked.popleft()
            return self.new_trial(self.waiting[position], position)
        variation = self.variation
        child = variation.offspring(self._select) if self.trial_of else variation.without_parents()
        if child is None:
            return None
        self.assigner.forget(child)
        return self.new_trial(child, None)

    def new_trial(self, individual: Any, position: int | None) -> Trial:
        trial = Trial(self.next_trial, self.asked_count, position, individual)
        self.next_trial += 1
        self.asked_count += 1
        for call in self._on_asked:
            call(trial)
        return trial

    def hold(self, trial: Trial) -> None:
        """Make a trial pending. If that fails, one of the first population is asked for again."""
        try:
            for call in self._on_held:
                call(trial)
        except BaseException:
            if trial.position is not None and trial.number not in self.pending:
                self.unasked.appendleft(trial.position)
            raise
        self.pending[trial.number] = trial
        if trial.position is not None:
            self.waiting[trial.position] = trial.individual

    def tell(self, trial: Trial) -> None:
        """Take in a trial whose individual has got its fitness from `assigner`."""
        key = id(trial.individual)
        if key in self.trial_of:
            raise ValueError("the individual is already in the archive")
        for call in self._on_finishing:
            call(trial)
        left = self._admit(trial.individual, key, trial.number)
        self._count(trial)
        between = trial.position is None and self.offspring_count % self.size != 0
        for call in self._on_each_told if between else self._on_told:
            call(trial, left)

    def fail(self, trial: Trial) -> None:
        """Count a trial that has an `error`."""
        for call in self._on_finishing:
            call(trial)
        self._count(trial)
        self.announce("failed", trial)

    def queue_waiting(self) -> None:
        """Have `ask` hand out all of `waiting` that are not pending."""
        self.waiting = dict(sorted(self.waiting.items()))
        out = {trial.position for trial in self.pending.values()}
        self.unasked = deque([position for position in self.waiting if position not in out])

    def enqueue(self, individuals: Iterable[Any], first: bool = False) -> None:
        """Add to the first population, after those that are waiting or else before them."""
        added = list(individuals)
        start = (
            min(self.waiting, default=0) - len(added)
            if first
            else max(self.waiting, default=-1) + 1
        )
        self.waiting.update(enumerate(added, start))
        self.queue_waiting()

    def drop(self, positions: Collection[int]) -> None:
        """Do without some of the first population that are not pending."""
        for position in positions:
            del self.waiting[position]
        self.unasked = deque([position for position in self.unasked if position in self.waiting])

    def hand_out(self, position: int | None) -> None:
        """Take note that one of the first population was asked for, as a resumed run finds."""
        if position is not None and position in self.unasked:
            self.unasked.remove(position)

    def postpone(self, count: int) -> None:
        """Leave the last of the unasked for a later run. They go on waiting."""
        for _ in range(min(count, len(self.unasked))):
            self.unasked.pop()

    def uncount(self, position: int | None, individual: Any) -> None:
        """Undo the counting of a failure. One of the first population waits again."""
        if position is None:
            self.offspring_count -= 1
        else:
            self.waiting[position] = individual

    def skip_to(self, next_trial: int, asked_count: int | None = None) -> None:
        """Go on numbering the trials from where a checkpoint has them."""
        self.next_trial = max(self.next_trial, next_trial)
        self.asked_count = self.asked_count if asked_count is None else asked_count

    def number_members_as_given(self) -> None:
        self.trial_of = {key: -1 - index for index, key in enumerate(self.trial_of)}

    def resize(self, size: int) -> None:
        """Remove the worst members, or leave room that offspring will fill."""
        self.size = size
        while len(self.trial_of) > size:
            del self.trial_of[id(self.archive.pop())]

    def rebuild(self, results: dict[int, Any]) -> None:
        """Choose the members anew, as if these individuals had been told in this order."""
        archive, trial_of = self.archive, self.trial_of
        standing = [
            (each.fitness, each.fitness.rank, each.fitness.crowding_dist) for each in archive
        ]
        self._adopt(IncrementalFronts(worst=self.worst))
        try:
            for number, individual in results.items():
                self._admit(individual, id(individual), number)
        except BaseException:
            self._adopt(archive)
            self.trial_of = trial_of
            for fitness, rank, distance in standing:
                fitness.rank, fitness.crowding_dist = rank, distance
            raise

    def members(self) -> dict[int, Any]:
        """Return the members by trial number, in order of arrival."""
        return dict(zip(self.trial_of.values(), self.archive, strict=True))

    def get_state(self) -> dict[str, Any]:
        """Return what a checkpoint keeps, the listeners' state included."""
        state = {
            "size": self.size,
            "members": list(self.archive),
            "trials": list(self.trial_of.values()),
            "rule": rule_state(self.archive),
            "gene names": self.genomes.names,
            "seed": self.seed,
            "waiting": self.waiting,
            "pending": [trial.as_tuple() for trial in self.pending.values()],
            "next trial": self.next_trial,
            "asked": self.asked_count,
            "results": self.finished_count,
            "offspring": self.offspring_count,
        }
        for listener in self._listeners:
            state.update(listener.get_state())
        return state

    def set_state(self, saved: dict[str, Any]) -> None:
        """Go on from `get_state`, in place of `start`."""
        self._set_members(saved["members"], saved["trials"])
        restore_rule(self.archive, saved["rule"])
        self.size, self.seed = saved["size"], saved.get("seed", self.seed)  # format 1 lacks two
        self.genomes.names = saved.get("gene names", self.genomes.names)
        self.waiting = saved["waiting"]
        self.pending = {trial.number: trial for trial in map(trial_from_tuple, saved["pending"])}
        self.next_trial, self.asked_count = saved["next trial"], saved["asked"]
        self.finished_count, self.offspring_count = saved["results"], saved["offspring"]
        self.queue_waiting()
        self.announce("set_state", saved)

    def _set_members(self, members: list[Any], trials: Sequence[int]) -> None:
        self.archive.extend(members)
        self.trial_of.update(zip(map(id, members), trials, strict=True))

    def _admit(self, individual: Any, key: int, number: int) -> int | None:
        """Return the trial number of the individual that leaves, if one does."""
        if len(self.trial_of) < self.size:
            self.archive.add(individual)
            self.trial_of[key] = number
            return None
        leaver = self._step(individual)
        if leaver is individual:
            return number
        self.trial_of[key] = number
        return self.trial_of.pop(id(leaver))

    def _adopt(self, archive: IncrementalFronts) -> None:
        self.archive = self.assigner.members = archive
        self.trial_of = {}
        self._step, self._select = shortcuts(archive)

    def _count(self, trial: Trial) -> None:
        if self.pending:
            self.pending.pop(trial.number, None)
        self.finished_count += 1
        if trial.position is None:
            self.offspring_count += 1
        else:
            del self.waiting[trial.position]
