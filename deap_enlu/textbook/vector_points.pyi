from numpy.typing import ArrayLike

from .dominance import Dominance

class Points(Dominance):
    def __init__(self, array: ArrayLike) -> None: ...
