"""Any kind of real number as a float, or as a `Fraction` where a float would round."""

import math
import numbers
from fractions import Fraction
from typing import Any

import numpy as np

from deap_enlu.fitness.snapshot import Number, to_float


class InvalidFitness(Exception):
    """What is wrong with an individual, as the rest of a sentence about it."""


def exact(value: Any, place: str) -> Number:
    """`place` is for the message."""
    if type(value) is float and value == value:
        return value
    if isinstance(value, np.ndarray):
        if value.size != 1:
            raise InvalidFitness(f"has an array of {value.size} values, not one number, in {place}")
        value = value.flat[0]
    if isinstance(value, numbers.Integral | np.bool_):
        value = int(value)
    try:
        if not hasattr(value, "__float__") or isinstance(value, np.complexfloating | np.flexible):
            raise TypeError
        rounded = to_float(value)
    except TypeError:
        # DEAP has multiplied it by the weight, which may have emptied or repeated a text.
        kind = "text" if isinstance(value, str | bytes) else "a value"
        raise InvalidFitness(
            f"has {kind} of type {type(value).__name__}, not a number, in {place}"
        ) from None
    if rounded != rounded:
        raise InvalidFitness(f"has NaN in {place}")
    if rounded == value:
        return rounded
    if hasattr(value, "as_integer_ratio"):
        return Fraction(*value.as_integer_ratio())
    return _summed(value, rounded)


def quotient(gain: Any, weight: Any, place: str) -> Number:
    """`gain / weight` as DEAP has it, without its overflow on huge integers."""
    keeps_digits = not hasattr(gain, "as_integer_ratio")  # as SymPy's do, when a float divides them
    if not isinstance(gain, int | Fraction):
        gain = exact(gain, place)
    if not isinstance(weight, int | Fraction):
        weight = exact(weight, f"the weight of {place}")
    try:
        if not (keeps_digits and isinstance(gain, Fraction)):
            return exact(gain / weight, place)
    except OverflowError:
        pass
    return exact(Fraction(gain) / Fraction(weight), place)


def _summed(value: Any, rounded: float) -> Number:
    """A number without `as_integer_ratio`, as its nearest float plus that of the rest, etc."""
    if math.isinf(rounded):
        return rounded
    total, part = Fraction(), rounded
    for _ in range(40):  # 40 parts of 53 bits cover the whole range of floats
        total += Fraction(part)
        value = value - part
        if not (part := float(value)):
            break
    return rounded if total == rounded else total
