"""The members of a hall of fame, compared with a newcomer one by one."""

from typing import Any

from deap_enlu.fitness import FitnessSnapshot, Individual, Shape, beats, read


class HallIndex:
    """See `deap_enlu.ranking.interfaces.HallIndex`. It takes any fitness."""

    def __init__(self) -> None:
        self._members: list[Individual] = []
        self._snapshots: list[FitnessSnapshot] = []
        self._wvalues: list[Any] = []  # the objects that were read

    @property
    def shape(self) -> Shape | None:
        return self._snapshots[0].shape if self._snapshots else None

    @property
    def fits_engine(self) -> bool:
        return all(snapshot.fits_engine for snapshot in self._snapshots)

    def sync(self, items: list[Individual], reread: bool) -> None:
        known, size = self._members, min(len(items), len(self._members))
        head = next((i for i in range(size) if known[i] is not items[i]), size)
        tail = next((i for i in range(size - head) if known[~i] is not items[~i]), size - head)
        self._splice(head, len(known) - tail, items[head : len(items) - tail])
        if reread:
            self._reread()

    def removed(self, position: int) -> None:
        self._splice(position, position + 1, [])

    def compare(
        self, individual: Individual, snapshot: FitnessSnapshot
    ) -> tuple[list[int], list[int]] | None:
        dominator, beaten, equal = self._relatives(snapshot)
        if not all(map(self._is_current, beaten + equal if dominator is None else [dominator])):
            self._reread()
            dominator, beaten, equal = self._relatives(snapshot)
        return (beaten, equal) if dominator is None else None

    def dominates_all(self, newcomers: list[Individual]) -> bool:
        return False  # or a user's `dominates` would be asked twice

    def _is_current(self, position: int) -> bool:
        return self._members[position].fitness.wvalues is self._wvalues[position]

    def _reread(self) -> None:
        for position, member in enumerate(self._members):
            if member.fitness.wvalues is not self._wvalues[position]:
                self._splice(position, position + 1, [member])

    def _relatives(self, snapshot: FitnessSnapshot) -> tuple[int | None, list[int], list[int]]:
        beaten: list[int] = []
        equal: list[int] = []
        custom = snapshot.custom_dominance
        kind: Any = None if custom is None else type(custom)
        for position, rival in enumerate(self._snapshots):
            if type(rival.custom_dominance) is kind:  # as `beats` would, with fewer calls
                old, new, relation = rival.custom_dominance, custom, kind.dominates
            else:
                old, new, relation = rival, snapshot, beats
            if not beaten and relation(old, new):
                return position, [], []
            if relation(new, old):
                beaten.append(position)
            elif rival.costs == snapshot.costs:
                equal.append(position)
        return None, beaten, equal

    def _splice(self, start: int, end: int, members: list[Individual]) -> None:
        shape = self.shape if end - start < len(self._snapshots) else None
        snapshots = []
        for position, member in enumerate(members, start):
            snapshots.append(read(member, position, shape))
            shape = snapshots[-1].shape
        self._members[start:end], self._snapshots[start:end] = members, snapshots
        self._wvalues[start:end] = [snapshot.fitness.wvalues for snapshot in snapshots]
