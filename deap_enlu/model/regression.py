"""Gaussian-process regression of several outputs at once, with no search for parameters.

All outputs share one kernel, so one eigendecomposition serves them all. It also gives, for any
amount of noise, the error with which each result would be predicted from the others. By those
errors each output chooses its amount of noise and its warping.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_enlu._arrays import Array

_LENGTH = 3.0  # of the kernel, in units of the results' mean distance from their centre
_NOISES = np.array([1e-8, 1e-5, 1e-3, 1e-1])  # variances, as shares of the kernel's
# An output y is fitted as asinh(y / width), with these multiples of its typical size as widths.
# The first is all but linear. The last is all but a logarithm, which tames poles and penalties.
_WIDTHS = np.array([1e3, 0.3, 0.01])
_LARGEST = 60.0  # of a warped value, so that undoing the warping cannot overflow
_RELEVANCE = 0.5


class Regression:
    """Predicts outputs from inputs.

    `outputs` has a column for each output, in units of its typical size. Values above `caps` are
    all equally bad, and need not be told apart. `important` marks the rows near which predictions
    matter. `relevance` weighs the inputs in the distance between two rows.
    """

    def __init__(
        self, inputs: Array, outputs: Array, caps: Array, important: Any, relevance: Array
    ) -> None:
        self._centre = inputs.mean(axis=0)
        points = (inputs - self._centre) * relevance
        radius = np.sqrt((points**2).sum() / len(points)) or 1.0
        self._stretch = relevance / (radius * _LENGTH)
        self._points = points / (radius * _LENGTH)
        self._important = important
        eigenvalues, vectors = np.linalg.eigh(self._kernel(self._points))
        inverses = 1 / (np.maximum(eigenvalues, 0) + _NOISES[:, None])
        self._whitener = vectors * np.sqrt(inverses[0])

        # The axes are those of noises, widths, outputs and results.
        capped = np.minimum(outputs, caps).T
        widths = _WIDTHS[:, None, None]
        warped = np.arcsinh(np.stack([capped] + [outputs.T] * (len(_WIDTHS) - 1)) / widths)
        means = warped.mean(axis=2, keepdims=True)
        spectrum = (warped - means).reshape(-1, len(points)) @ vectors
        weights = (spectrum * inverses[:, None]).reshape(-1, len(points)) @ vectors.T
        weights = weights.reshape(len(_NOISES), *warped.shape)
        diagonals = inverses @ (vectors**2).T
        left_out = (warped - weights / diagonals[:, None, None])[..., important]
        left_out = np.minimum(_unwarp(left_out, widths), caps[:, None])
        # The root keeps a few large errors from deciding.
        errors = np.sqrt(np.abs(left_out - capped[:, important])).sum(axis=3)
        each = np.arange(len(capped))
        noise, width = np.divmod(errors.reshape(-1, len(each)).argmin(axis=0), len(_WIDTHS))

        self._weights, self._means = weights[noise, width, each], means[width, each]
        self._widths = _WIDTHS[width, None]
        # Half of a normal distribution lies within 1 / 1.48 of its standard deviation.
        standardised = np.abs(self._weights) / np.sqrt(diagonals[noise])
        self.usual_error = 1.48 * middle(standardised.T)[:, None] + 1e-100
        self.mean_error = np.sqrt((standardised**2).mean(axis=1))[:, None]  # with the surprises

    def predict(self, inputs: Array, with_errors: bool) -> tuple[Array, Any]:
        """Return the warped outputs, with a row for each and a column for each row of `inputs`.

        Also return the standard errors of the columns, or else None. They are in units of each
        output's `usual_error` or `mean_error`.
        """
        points = (inputs - self._centre) * self._stretch
        kernel = self._kernel(points)
        warped = self._weights @ kernel.T + self._means
        if not with_errors:
            return warped, None
        variances = 2 + _squares(points) - _squares(kernel @ self._whitener)
        return warped, np.sqrt(np.abs(variances) + 1e-12)

    def unwarped(self, warped: Array) -> Array:
        """Undo the warping of the first outputs, which lie along the last axis but one."""
        return _unwarp(warped, self._widths[: warped.shape[-2]])

    def relevance(self) -> Array:
        """Return weights for the next fit: more for the inputs on which the outputs depend more."""
        places = self._points[self._important[:12]]
        distances = np.sqrt(squared_distances(places, self._points))
        pulls = (-(1 + distances) / 3 * np.exp(-distances))[:, None] * self._weights
        slopes = pulls.sum(axis=2)[..., None] * places[:, None] - pulls @ self._points
        slopes = np.abs(slopes + self._weights @ self._points).mean(axis=0) * self._stretch
        shares = slopes / (slopes.max(axis=1, keepdims=True) + 1e-100)
        return (shares.mean(axis=0) + 0.02) ** _RELEVANCE

    def _kernel(self, points: Array) -> Array:
        """Matérn's kernel of order 5/2, and a linear trend."""
        products = points @ self._points.T
        squares = np.abs(_squares(points)[:, None] + _squares(self._points) - 2 * products)
        distances = np.sqrt(squares)
        return (1 + distances + squares / 3) * np.exp(-distances) + products + 1


def squared_distances(first: Array, second: Array) -> Array:
    return np.abs(_squares(first)[:, None] + _squares(second) - 2 * first @ second.T)


def middle(rows: Array) -> Array:
    """Return each column's median, or the upper of two, in a tenth of the time of NumPy's."""
    return np.partition(rows, len(rows) // 2, axis=0)[len(rows) // 2]


def _squares(rows: Array) -> Array:
    return np.einsum("ij,ij->i", rows, rows)


def _unwarp(warped: Array, widths: Array) -> Array:
    return np.sinh(np.maximum(np.minimum(warped, _LARGEST), -_LARGEST)) * widths
