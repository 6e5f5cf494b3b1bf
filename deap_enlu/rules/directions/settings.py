"""`Directions`: the settings of MOEA/DD's rule, and the checks of a table of directions."""

import warnings
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from deap_enlu._arrays import Array
from deap_enlu.fitness import Shape
from deap_enlu.rules.directions.lattice import divisions, layers
from deap_enlu.rules.directions.normalisation import ordered_sum


class Directions:
    """A value for `worst`: thin the most crowded reference direction, as MOEA/DD does.

    Each member belongs to the direction at the smallest angle, seen from the best values so far.
    Of the last front, a member of the most crowded direction leaves. If it is alone in its
    direction it stays, and the worst member of the most crowded direction of all leaves instead.
    The infeasible leave first. This suits a front that spans the whole simplex, as DTLZ2's does.
    On other shapes it can lose an end of the front, and `"auto"` is the better rule.

    `points` has a row for each direction and a column for each objective. Only a row's proportions
    matter, and a larger number asks for a worse value, also of an objective that is maximised.
    Without `points`, the directions are `reference_directions` for the number of members that
    stay. A `ValueError` says if a row is negative, zero or not finite, or if the columns do not
    match the objectives. A run warns if it has more than two members for each direction.

    With `normalize`, the objectives' units and offsets do not matter, and a large penalty in an
    objective is not taken for its scale. `selSteadyNSGA2` estimates the scales from each list
    alone, so a penalty that varies can mislead it, above all beyond three objectives. Without
    `normalize`, the weighted values are compared as they are.

    It holds settings only, so one object can serve any number of archives.

    >>> from deap_enlu import Directions
    >>> Directions([[1, 0], [1, 1], [0, 1]], normalize=False)
    Directions(<3 points of 2 objectives>, normalize=False)
    """

    __slots__ = ("_key", "_normalize", "_points")

    def __init__(self, points: ArrayLike | None = None, *, normalize: bool = True) -> None:
        if not isinstance(normalize, bool | np.bool_):
            raise TypeError(f"normalize must be True or False, not {normalize!r}")
        self._normalize = bool(normalize)
        self._points = None if points is None else check_points(points)
        self._key: tuple[Any, ...] = (self._normalize,)
        if self._points is not None:
            self._key += (self._points.shape, self._points.tobytes())

    @property
    def points(self) -> Array | None:
        """The directions as they were given, read-only, or None."""
        return self._points

    @property
    def normalize(self) -> bool:
        """Whether the objectives are scaled before they are compared."""
        return self._normalize

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Directions) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        parts = [] if self._normalize else ["normalize=False"]
        if self._points is not None:
            parts.insert(0, "<{} points of {} objectives>".format(*self._points.shape))
        return f"{type(self).__name__}({', '.join(parts)})"

    def __getstate__(self) -> dict[str, Any]:
        points = None if self._points is None else self._points.tolist()
        return {"points": points, "normalize": self._normalize}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Directions.__init__(self, state["points"], normalize=state["normalize"])


def check_points(points: ArrayLike) -> Array:
    """A read-only copy of the directions, or a `ValueError` that says what is wrong with them."""
    wanted = "the directions must be a table of numbers, with a row for each direction"
    try:
        rows = np.array(points, order="C")
        if rows.dtype.kind not in "biufO":
            raise TypeError(f"they hold {rows.dtype}")
        rows = rows.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{wanted}: {error}") from None
    if rows.ndim != 2 or rows.size == 0:
        hint = "; reference_directions(m, n) makes one" if rows.ndim == 0 else ""
        raise ValueError(f"{wanted}, but their shape is {rows.shape}{hint}")
    if not (rows.min() >= 0 and rows.max() < np.inf and rows.any(axis=1).all()):
        for fault, found in [
            ("holds NaN or infinity", ~np.isfinite(rows).all(axis=1)),
            ("has a negative number", (rows < 0).any(axis=1)),
            ("is all zero", ~rows.any(axis=1)),
        ]:
            if found.any():
                row = found.argmax()
                raise ValueError(f"the direction in row {row} {fault}: {rows[row].tolist()}")
    rows.flags.writeable = False
    return rows


def warn_of_too_few(directions: Array, size: int, stacklevel: int) -> None:
    """Warn if a population has more than two members for each direction."""
    count, m = directions.shape
    if m > 1 and size > 2 * count:
        warnings.warn(
            f"the population has {size} members, but the number of directions is {count}, so the "
            "members will gather in that many clusters. Make the two about equal (the n of "
            'reference_directions(m, n) counts directions, not divisions), or use worst="auto"',
            RuntimeWarning,
            stacklevel=stacklevel,
        )


def counted_columns(rows: Array, shape: Shape, name: str) -> Array:
    """The columns of the objectives that count. Those with weight zero may be there or not."""
    width, m = rows.shape[1], sum(shape)
    if width not in (m, len(shape)):
        raise ValueError(f"{name} have {width} columns, but the individuals have {m} objectives")
    return rows if width == m else rows[:, np.array(shape)]


def unit_directions(points: Array | None, shape: Shape, staying: int) -> Array:
    """The directions to go by, each of length 1."""
    if points is None:
        return _unit_lattice(sum(shape), *divisions(sum(shape), max(staying, 1)))
    rows = counted_columns(points, shape, "the directions")
    if rows is not points and not len(rows := rows[rows.any(axis=1)]):
        raise ValueError("the directions are all zero in the objectives that have a weight")
    return _of_length_one(rows)


@lru_cache(maxsize=8)
def _unit_lattice(m: int, outer: int, inner: int) -> Array:
    return _of_length_one(layers(m, outer, inner))


def _of_length_one(rows: Array) -> Array:
    columns = np.ascontiguousarray(rows.T)
    columns = columns / columns.max(axis=0)  # so that the squares neither overflow nor vanish
    return np.ascontiguousarray((columns / np.sqrt(ordered_sum(columns * columns))).T)
