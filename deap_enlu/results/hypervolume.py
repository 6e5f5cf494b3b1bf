"""How the hypervolume grew during a run."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array

REFERENCE = 1.1  # in every objective, once the final front fills the unit cube

# By the number of objectives, the largest front whose exact volume is quick to measure often.
_LARGEST_EXACT = {2: math.inf, 3: 30_000, 4: 3000, 5: 400, 6: 120, 7: 50, 8: 30}
_FEWEST_RAYS, _MOST_RAYS = 512, 16_384
_WORK = 3e8  # points times objectives times rays: about a third of a second
_BLOCK = 2**16  # points times rays; this fits in the processor's cache


def growth(points: Array, ends: NDArray[np.intp], front_size: int) -> Array:
    """Return the hypervolume of `points[:end]` for each of the rising `ends`."""
    batches = [batch[(batch < REFERENCE).all(axis=1)] for batch in np.split(points, ends)[:-1]]
    objectives = points.shape[1]
    if objectives == 1:
        volumes = [float(REFERENCE - batch.min(initial=REFERENCE)) for batch in batches]
    elif front_size <= _LARGEST_EXACT.get(objectives, 0):
        volumes = list(_exact(batches, objectives))
    else:
        volumes = list(_estimated(batches, objectives))
    return np.maximum.accumulate(np.array(volumes, dtype=float))


def _exact(batches: Sequence[Array], objectives: int) -> Iterator[float]:
    front, volume = np.empty((0, objectives)), 0.0
    for batch in batches:
        if len(batch):
            front = moocore.filter_dominated(np.vstack([front, batch]))
            volume = moocore.hypervolume(front, ref=np.full(objectives, REFERENCE))
        yield volume


def _estimated(batches: Sequence[Array], objectives: int) -> Iterator[float]:
    """Integrate along rays from the reference point, each as far as the points dominate it.

    This is the method of Deng and Zhang (2019). moocore has it too, but would begin anew for each
    batch, while here each point is looked at once.
    """
    work = objectives * max(sum(map(len, batches)), 1)
    count = int(np.clip(_WORK / work, _FEWEST_RAYS, _MOST_RAYS))
    # The rays lead to random points on the far faces of the reference box. The cone around each
    # then has an equal share of the box's volume, so every ray has the same weight.
    rays = 1 - np.random.default_rng(0).random((objectives, count))
    slopes = (rays.max(axis=0) / rays).astype(np.float32)
    lengths, step = np.zeros(count), _BLOCK // count
    for batch in batches:
        sides = (REFERENCE - batch).astype(np.float32)
        for start in range(0, len(sides), step):
            block = sides[start : start + step].T[:, :, None]
            reach = block[0] * slopes[0]
            for side, slope in zip(block[1:], slopes[1:], strict=True):
                np.minimum(reach, side * slope, out=reach)
            np.maximum(lengths, reach.max(axis=0), out=lengths)
        yield float(np.mean(lengths**objectives))
