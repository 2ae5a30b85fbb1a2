"""What every format of lab 04 shares: the schedules to try, and the words for common mistakes."""

from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Described

SWAPPED = "ρ and 1 − ρ are swapped: ρ goes to the harvester."
PLAIN_MEAN = "That is the plain mean of the splits. Average x and y, which weights them by power."
MEAN_FIRST = "The mean is taken before the nonlinearity. Score each symbol, and then average."


def schedules(rng: np.random.Generator) -> Iterator[Described]:
    """A small example, the edges, and then random ones."""
    for words, powers, splits in (
        ("both kinds of symbol, mixed", [1.0, 2.0, 6.0, 3.0, 0.5], [1.0, 0.2, 0.6, 1.0, 0.0]),
        ("no symbol is harvest-only", [3.0, 1.0], [0.1, 0.7]),
        ("no symbol decodes", [0.5, 4.0], [1.0, 1.0]),
        ("the decoder is on in two symbols, and both are silent", [0.0, 3.0, 0.0], [0.5, 1.0, 0.0]),
        ("the block has only one symbol", [2.0], [0.25]),
        ("a split just below 1 still decodes", [9.0, 1.0], [0.999, 1.0]),
    ):
        yield Described(words, {"powers": np.array(powers), "splits": np.array(splits)})
    for count in rng.integers(5, 30, 4):
        drawn = np.where(rng.random(count) < 0.3, 1.0, rng.random(count))
        schedule = {"powers": rng.exponential(2, count), "splits": drawn}
        yield Described(f"{count} symbols, with uneven powers and splits", schedule)
