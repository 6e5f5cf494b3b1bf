from numpy.typing import ArrayLike

from deap_enlu.textbook.dominance import Dominance

class Points(Dominance):
    def __init__(self, array: ArrayLike) -> None: ...
