# cython: boundscheck=False, wraparound=False
"""Fast non-dominated sort: Deb, Pratap, Agarwal and Meyarivan (2002)."""

from array import array

from deap_enlu.textbook.dominance import Dominance, allow_interrupt

MAX_SIZE = 20_000  # one bit per ordered pair: 50 MB


def fast_nondominated_sort(dominance: Dominance) -> list[list[int]]:
    """All fronts, best first. Always N(N − 1)/2 tests, and N²/8 bytes."""
    n = dominance.size
    if n > MAX_SIZE:
        raise ValueError(
            f"nd='fnds' needs quadratic memory and takes at most {MAX_SIZE:,} individuals, "
            f"not {n:,}; nd='enlu' gives the same fronts in linear memory"
        )
    width = (n + 7) // 8
    dominated = bytearray(n * width)  # bit q of row p: p dominates q
    dominators = array("i", [0]) * (8 * width)

    for p in range(n):
        allow_interrupt()
        for q in range(p + 1, n):
            outcome = dominance.compare(p, q)
            if outcome > 0:
                dominated[p * width + (q >> 3)] |= 1 << (q & 7)
                dominators[q] += 1
            elif outcome < 0:
                dominated[q * width + (p >> 3)] |= 1 << (p & 7)
                dominators[p] += 1

    fronts = []
    unranked = list(range(n))
    while unranked:
        allow_interrupt()
        front = [p for p in unranked if dominators[p] == 0]
        if not front:  # only a relation with a cycle leaves nobody undominated
            fronts.append(unranked)
            break
        fronts.append(front)
        unranked = [p for p in unranked if dominators[p] != 0]
        for p in front:
            for byte in range(width):
                bits = dominated[p * width + byte]
                if bits:
                    for bit in range(8):
                        dominators[8 * byte + bit] -= (bits >> bit) & 1
    return fronts
