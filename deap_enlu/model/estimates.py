"""What noisy measurements would be without their noise, by Gaussian-process regression.

`Regression` must be fitted in a millisecond. This is fitted once, for a result, so each output
can have its own noise, warping and length scales: those of the greatest marginal likelihood.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.model.regression import squared_distances
from deap_enlu.model.surrogate import one_quiet_thread

_MOST_FITTED, _LARGEST_CELL = (
    200,
    600,
)  # results that set the parameters, and that are solved at once
_WIDTHS = 1e3, 1.0, 0.03  # of the warping asinh(y / width), as multiples of the median size
_STEPS = 40
_LEAST_NOISE = 1e-10  # as a share of the signal's variance
_PRIOR = 0.5  # the weight of the belief that all length scales are near 1


def estimated(inputs: Array, outputs: Array) -> Array:
    """Return an estimate of each output. Large values are bad, and zero is a natural origin."""
    with one_quiet_thread():
        return np.column_stack([_estimated(inputs, column) for column in outputs.T])


def _estimated(inputs: Array, values: Array) -> Array:
    sizes = np.abs(values[values != 0])
    some = np.linspace(0, len(values) - 1, min(len(values), _MOST_FITTED)).astype(int)
    if not np.ptp(values[some]):
        return values
    fits = []
    for width in np.median(sizes) * np.array(_WIDTHS):
        likelihood, parameters = _fit(inputs[some], np.arcsinh(values[some] / width))
        fits.append((likelihood - np.log(np.hypot(values[some], width)).sum(), width, parameters))
    _, width, parameters = max(fits, key=lambda fit: fit[0])
    points, noise = inputs * np.exp(-parameters[:-1]), np.exp(parameters[-1])
    warped = np.arcsinh(values / width)
    for cell in _cells(points, np.arange(len(points))):
        kernel = _kernel(points[cell])[0] + noise * np.eye(len(cell))
        warped[cell] -= noise * np.linalg.solve(kernel, warped[cell] - warped[cell].mean())
    return np.sinh(warped) * width


def _fit(inputs: Array, values: Array) -> tuple[float, Array]:
    """Return the log likelihood, and the logarithms of the length scales and of the noise.

    It climbs by resilient propagation (Riedmiller and Braun, 1993), which needs no step size.
    """
    values, count = values - values.mean(), len(values)
    parameters = np.append(np.zeros(inputs.shape[1]), -4.0)
    steps, before, best = np.full(len(parameters), 0.3), 0 * parameters, (-np.inf, parameters)
    for _ in range(_STEPS):
        points, noise = inputs * np.exp(-parameters[:-1]), np.exp(parameters[-1])
        kernel, slopes = _kernel(points)
        kernel += noise * np.eye(count)
        inverse = np.linalg.inv(kernel)
        weights = inverse @ values
        variance = weights @ values / count
        likelihood = -(count * np.log(variance) + np.linalg.slogdet(kernel)[1]) / 2
        likelihood -= _PRIOR * (parameters[:-1] ** 2).sum() / 2
        if likelihood > best[0]:
            best = likelihood, parameters
        surprise = np.outer(weights, weights) / variance - inverse
        pulls = surprise * slopes
        by_length = pulls.sum(axis=1) @ points**2 - ((pulls @ points) * points).sum(axis=0)
        signs = np.sign(np.append(by_length - _PRIOR * parameters[:-1], np.trace(surprise)))
        steps, before = np.minimum(steps * np.where(signs * before < 0, 0.5, 1.2), 2), signs
        parameters = np.maximum(parameters + steps * np.nan_to_num(signs), np.log(_LEAST_NOISE))
    return best


def _kernel(points: Array) -> tuple[Array, Array]:
    """Return Matérn's kernel of order 5/2, and minus its slope divided by the distance."""
    squares = squared_distances(points, points)
    distances = np.sqrt(squares)
    decay = np.exp(-distances)
    return (1 + distances + squares / 3) * decay, (1 + distances) / 3 * decay


def _cells(points: Array, rows: Any) -> Iterator[Any]:
    """Halve the rows along their widest input until each part is small, to take linear time."""
    if len(rows) <= _LARGEST_CELL:
        yield rows
    else:
        order = points[rows, points[rows].std(axis=0).argmax()].argsort(kind="stable")
        for half in np.array_split(rows[order], 2):
            yield from _cells(points, half)
