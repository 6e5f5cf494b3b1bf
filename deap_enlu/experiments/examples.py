"""The paper's worked examples, Figures 2 to 7. Both objectives are minimised.

The paper gives no coordinates. These points have every dominance relation that its text states.
Members are named as in the paper: "1" is x¹, and "c" is the newcomer xᶜ.
"""

from typing import NamedTuple


class Example(NamedTuple):
    points: dict[str, tuple[float, float]]  # name -> objective values
    member: str  # the one that is added, or removed
    without: list[list[str]]  # the fronts without that member, as sorted lists of names
    including: list[list[str]]  # the fronts with it


def fronts(text: str) -> list[list[str]]:
    return [sorted(front.split()) for front in text.split("|")]


def numbered(*points: tuple[float, float]) -> dict[str, tuple[float, float]]:
    return {str(number): point for number, point in enumerate(points, 1)}


SEVEN = numbered((2, 2), (3, 8), (5, 6), (8, 4), (4, 10), (9, 7), (11, 5))
NINE = numbered((1, 7), (3, 3), (8, 1), (2, 9), (6, 7), (8, 5), (3, 11), (7, 9), (10, 6))
TEN = numbered((1, 7), (3, 3), (9, 1), (2, 9), (4, 4), (11, 2), (5, 10), (6, 7), (8, 5), (9, 8))

BEFORE = fronts("1 | 2 3 4 | 5 6 7")

INSERTIONS = {
    "figure 2": Example(SEVEN | {"c": (1, 5)}, "c", BEFORE, fronts("1 c | 2 3 4 | 5 6 7")),
    "figure 3": Example(SEVEN | {"c": (7, 3)}, "c", BEFORE, fronts("1 | 2 3 c | 4 5 | 6 7")),
    "figure 4": Example(SEVEN | {"c": (6, 5)}, "c", BEFORE, fronts("1 | 2 3 4 c | 5 6 7")),
    "figure 5": Example(SEVEN | {"c": (2.5, 3)}, "c", BEFORE, fronts("1 | c | 2 3 4 | 5 6 7")),
    "figure 6": Example(
        NINE | {"c": (5, 4)},
        "c",
        fronts("1 2 3 | 4 5 6 | 7 8 9"),
        fronts("1 2 3 | 4 c | 5 6 7 | 8 9"),
    ),
}

REMOVALS = {
    "figure 7": Example(
        TEN, "5", fronts("1 2 3 | 4 6 8 9 | 7 10"), fronts("1 2 3 | 4 5 6 | 7 8 9 | 10")
    ),
    # The paper reads Figures 2 and 3 backwards too.
    "figure 2 reversed": INSERTIONS["figure 2"],
    "figure 3 reversed": INSERTIONS["figure 3"],
}
