"""The paper's worked examples, Figures 2 to 7. Both objectives are minimised.

The paper gives no coordinates. These points have every dominance relation that its text states.
Members are named as in the paper: "1" is x¹, and "c" is the newcomer xᶜ.
"""

from typing import NamedTuple


class Example(NamedTuple):
    points: dict  # name -> objective values
    member: str  # the one that is added, or removed
    without: list  # the fronts without that member, as sorted lists of names
    including: list  # the fronts with it


def fronts(text):
    return [sorted(front.split()) for front in text.split("|")]


SEVEN = {"1": (2, 2), "2": (3, 8), "3": (5, 6), "4": (8, 4), "5": (4, 10), "6": (9, 7)}
SEVEN |= {"7": (11, 5)}
NINE = {"1": (1, 7), "2": (3, 3), "3": (8, 1), "4": (2, 9), "5": (6, 7), "6": (8, 5)}
NINE |= {"7": (3, 11), "8": (7, 9), "9": (10, 6)}
TEN = {"1": (1, 7), "2": (3, 3), "3": (9, 1), "4": (2, 9), "5": (4, 4), "6": (11, 2)}
TEN |= {"7": (5, 10), "8": (6, 7), "9": (8, 5), "10": (9, 8)}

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
