"""`str` of a short vector of doubles, as NumPy prints it, in a fraction of NumPy's time."""

import math
from functools import cache
from typing import Any

import numpy as np

_USUAL = {"floatmode": "maxprec", "sign": "-", "formatter": None, "legacy": False}
_SAMPLES = [0.5, -12.0, 1 / 3], [0.0, 1e-5, -2.5], [1e8, 7.0], [99999999.0], [1.0, 1001.0], [1e-300]


def has_usual_options(options: Any) -> bool:
    """Whether `array_text` may be used under these print options, and with this NumPy."""
    usual = all(options[name] == value for name, value in _USUAL.items())
    return usual and _agrees_with_numpy(options["precision"], options["suppress"])


@cache
def _agrees_with_numpy(precision: int, suppress: bool) -> bool:
    options = {"precision": precision, "suppress": suppress, "threshold": 9, "linewidth": 999}
    return all(array_text(array, options) == str(array) for array in map(np.array, _SAMPLES))


def array_text(array: Any, options: Any) -> str:
    """The same as `format(array)`. `options` are NumPy's current print options."""
    if array.ndim == 1 and array.dtype == float and 0 < len(array) <= min(options["threshold"], 20):
        numbers = array.tolist()
        if all(map(math.isfinite, numbers)):
            text = f"[{' '.join(_words(numbers, options['precision'], options['suppress']))}]"
            if len(text) < options["linewidth"]:
                return text
    return format(array)


def _words(numbers: list[float], precision: int, suppress: bool) -> list[str]:
    """The numbers in one notation, padded so that their decimal points would align."""
    sizes = [abs(number) for number in numbers if number] or [1.0]
    least, most = min(sizes), max(sizes)
    if most < 1e8 and (suppress or (least >= 1e-4 and most / least <= 1000)):
        parts = [np.format_float_positional(x, precision, trim=".").split(".") for x in numbers]
        left, right = (max(map(len, column)) for column in zip(*parts, strict=True))
        return [f"{whole.rjust(left)}.{fraction.ljust(right)}" for whole, fraction in parts]
    parts = [
        np.format_float_scientific(x, precision, trim=".").replace("e", ".").split(".")
        for x in numbers
    ]
    left, digits, exponent = (max(map(len, column)) for column in zip(*parts, strict=True))
    return [
        np.format_float_scientific(
            x, digits, trim="k", pad_left=left, exp_digits=exponent - 1, min_digits=digits
        )
        for x in numbers
    ]
