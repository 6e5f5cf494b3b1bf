"""Efficient non-domination level update: Algorithms 2 and 3 of Li, Deb, Zhang and Zhang (2017).

The printed algorithms leave out three things, which are supplied here: members that move must leave
their old front, Algorithm 3 must advance to the next front, and it must stop without candidates.
"""

from collections.abc import Iterable

from deap_enlu.textbook.dominance import Dominance, allow_interrupt


class Levels:
    """The fronts of some members of a `Dominance`, kept right as members come and go.

    ``fronts``, if given, are not checked and cost no comparison. An update changes nothing until
    its last test is done, so an exception in a test leaves the fronts as they were.

    >>> from deap_enlu.textbook import Rows
    >>> levels = Levels(Rows([(2, 2), (3, 3), (1, 1)]), [[0], [1]])
    >>> levels.insert(2), levels.fronts()
    (0, [[2], [0], [1]])
    >>> levels.remove(0)
    >>> levels.fronts()
    [[2], [1]]
    """

    def __init__(self, dominance: Dominance, fronts: Iterable[Iterable[int]] = ()) -> None:
        self.dominance = dominance
        self._fronts: list[list[int]] = []
        self._members: set[int] = set()
        for given in fronts:
            front = [int(member) for member in given]
            for member in front:
                self._check_new(member)
                self._members.add(member)
            if front:
                self._fronts.append(front)

    def fronts(self) -> list[list[int]]:
        """A copy of the fronts, best first. Each lists its members in the order they joined it."""
        return [list(front) for front in self._fronts]

    def insert(self, member: int) -> int:
        """Algorithm 2: add a member and return its rank. At most O(N²) tests, at least one."""
        self._check_new(member)
        allow_interrupt()

        # Case I: pass every front in which somebody dominates the newcomer.
        rank = 0
        displaced = None
        while rank < len(self._fronts):
            displaced = _displaced_by(self.dominance, member, self._fronts[rank])
            if displaced is not None:
                break
            rank += 1

        if displaced == []:  # Case II at once, as in most steps of a run: nothing need be copied.
            self._fronts[rank].append(member)
            self._members.add(member)
            return rank

        moving = [member]  # the paper's T
        updated = []  # takes the place of the fronts from `rank` up to `level`
        level = rank
        while displaced is not None:
            front = self._fronts[level]
            if len(displaced) == len(front):
                break  # Case III: this front and all below it move down, untested.
            updated.append(_without(front, displaced) + moving)
            moving = displaced
            level += 1
            if not moving or level == len(self._fronts):
                break  # Case II, or the end of the fronts.
            displaced = _dominated_by_any(self.dominance, moving, self._fronts[level])  # Case IV
        if moving:
            updated.append(moving)

        self._fronts[rank:level] = updated
        self._members.add(member)
        return rank

    def remove(self, member: int) -> None:
        """Algorithm 3: take a member out of any front. From the last front it needs no test."""
        rank, position = self._locate(member)
        if rank == len(self._fronts) - 1 and len(self._fronts[rank]) > 1:  # no test, so no copy
            del self._fronts[rank][position]
            self._members.discard(member)
            return

        remaining = list(self._fronts[rank])
        del remaining[position]

        updated = []  # takes the place of the fronts from `rank` up to `level`
        level = rank + 1
        while level < len(self._fronts):
            below = self._fronts[level]
            candidates = _dominated_by_any(self.dominance, [member], below)  # the paper's S
            held_back = _dominated_by_any(self.dominance, remaining, candidates)  # and its D
            promoted = _without(candidates, held_back)
            if not promoted:
                break
            updated.append(remaining + promoted)
            remaining = _without(below, promoted)
            level += 1
        if remaining:
            updated.append(remaining)

        self._fronts[rank:level] = updated
        self._members.discard(member)

    def _check_new(self, member: int) -> None:
        if not 0 <= member < self.dominance.size:
            raise ValueError(f"there is no member {member} among {self.dominance.size}")
        if member in self._members:
            raise ValueError(f"member {member} is already in the fronts")

    def _locate(self, member: int) -> tuple[int, int]:
        """The member's rank and its position in that front. Most removals are from the last."""
        for rank in range(len(self._fronts) - 1, -1, -1):
            front = self._fronts[rank]
            for position in range(len(front) - 1, -1, -1):
                other = front[position]
                if other == member:
                    return rank, position
        raise ValueError(f"member {member} is not in the fronts")


def _displaced_by(dominance: Dominance, member: int, front: list[int]) -> list[int] | None:
    """Those in the front that the member dominates; None as soon as one of them dominates it."""
    displaced = []
    for other in front:
        outcome = dominance.compare(member, other)
        if outcome < 0:
            return None
        if outcome > 0:
            displaced.append(other)
    return displaced


def _any_dominates(dominance: Dominance, group: list[int], member: int) -> bool:
    for other in group:  # noqa: SIM110 (a generator would not compile to a plain loop)
        if dominance.dominates(other, member):
            return True
    return False


def _dominated_by_any(dominance: Dominance, group: list[int], front: list[int]) -> list[int]:
    dominated = []
    for member in front:
        if len(group) > 64:
            allow_interrupt()
        if _any_dominates(dominance, group, member):
            dominated.append(member)
    return dominated


def _without(front: list[int], leaving: list[int]) -> list[int]:
    if not leaving:
        return front
    gone = set(leaving)
    return [member for member in front if member not in gone]


def enlu_sort(dominance: Dominance) -> list[list[int]]:
    """All fronts, best first, by inserting the members one by one."""
    levels = Levels(dominance)
    for member in range(dominance.size):
        levels.insert(member)
    return levels.fronts()
