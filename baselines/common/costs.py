"""Rough speeds of one core, from which the baselines estimate their cost."""


def product_seconds(rows: float, columns: float, d: float) -> float:
    """A float32 matrix product, and a look at each of its entries."""
    return rows * columns * (3e-11 * d + 2e-9)


def all_pairs_seconds(n: int, d: int) -> float:
    return product_seconds(n, n / 2, d)


def scattered_seconds(pairs: float, d: int) -> float:
    """Distances between rows that lie anywhere in memory."""
    return pairs * (2e-10 * d + 3e-8)
