"""The twins of `Statistics.compile`, and of the method that turns a `Logbook` into text."""

from functools import partial
from typing import Any

import numpy as np

from deap_enlu.operators.array_text import array_text, has_usual_options
from deap_enlu.operators.originals import ORIGINAL

_REDUCTIONS = np.amax, np.amin, np.max, np.mean, np.median, np.min, np.std, np.sum, np.var


def Statistics_compile(self: Any, data: Any) -> dict[Any, Any]:
    """Each of NumPy's functions would turn the values into an array. This does so once for all."""
    values, array = tuple([self.key(each) for each in data]), None
    record = {}
    for name, function in self.functions.items():
        if _is_reduction(function):
            array = np.asarray(values) if array is None else array
            record[name] = function(array)
        else:
            array = None  # since a script's function may change the values
            record[name] = function(values)
    return record


def _is_reduction(function: Any) -> bool:
    return (
        type(function) is partial
        and any(function.func is reduction for reduction in _REDUCTIONS)
        and not function.args
        and function.keywords.keys() <= {"axis"}
    )


def Logbook_txt(self: Any, startindex: Any) -> Any:
    """DEAP lays out the table. Only the arrays in it, which NumPy prints slowly, are done here."""
    return ORIGINAL["Logbook.__txt__"](_LogbookView(self), startindex)


class _LogbookView:
    """Stands for a logbook, except that the arrays in a slice of its entries are already text."""

    def __init__(self, logbook: Any) -> None:
        self.logbook = logbook
        self.header, self.chapters = logbook.header, logbook.chapters

    @property
    def columns_len(self) -> Any:
        return self.logbook.columns_len

    @columns_len.setter
    def columns_len(self, widths: Any) -> None:
        self.logbook.columns_len = widths

    def __getattr__(self, name: str) -> Any:
        return getattr(self.logbook, name)

    def __len__(self) -> int:
        return len(self.logbook)

    def __getitem__(self, index: Any) -> Any:
        found = self.logbook[index]
        return list(map(self._with_text, found)) if isinstance(index, slice) else found

    def _with_text(self, entry: Any) -> Any:
        if type(entry) is not dict or np.ndarray not in map(type, entry.values()):
            return entry
        options = np.get_printoptions()
        if not has_usual_options(options):
            return entry
        shown = self.header or entry
        return entry | {
            name: array_text(value, options)
            for name, value in entry.items()
            if type(value) is np.ndarray and name in shown
        }
