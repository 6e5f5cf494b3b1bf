"""The contestants of binary tournaments. The engine's store draws in the same way."""

import random


def draw_pairs(size: int, count: int) -> list[tuple[int, int]]:
    """`count` pairs of positions, different unless `size` is 1. There are none if it is 0."""
    pairs = []
    for _ in range(count if size else 0):
        first = int(random.random() * size)
        pairs.append((first, (first + 1 + int(random.random() * (size - 1))) % size))
    return pairs
