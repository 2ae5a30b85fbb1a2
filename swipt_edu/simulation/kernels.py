"""What happens to each symbol, in the order in which it happens.

A label is the few bits that one symbol carries, read as a whole number. Each step is a loop of its
own, because a short loop lets the processor work on several symbols at once.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from swipt_edu._accel.jit import formula, kernel
from swipt_edu._base.arrays import Floats
from swipt_edu.core.store import Levels, advance
from swipt_edu.signals.envelopes import Points

Labels: TypeAlias = NDArray[np.uint16]
Flags: TypeAlias = NDArray[np.bool_]

ONES = np.bitwise_count(np.arange(1024))  # the bits that are set in each label


class Grid(NamedTuple):
    """Points in columns and rows, `step` apart, from the lower left corner."""

    corner: complex
    step: float
    columns: int
    rows: int


@kernel
def look_up(table: NDArray[Any], labels: Labels) -> NDArray[Any]:
    """Each symbol's point, or what the harvester gets from it."""
    values = np.empty(labels.size, table.dtype)
    for k in range(labels.size):
        values[k] = table[labels[k]]
    return values


@kernel
def add_noise(signal: Points, snr: float, rng: np.random.Generator) -> None:
    """The decoder gets y = √(1 − ρ)·(√(hP)·s + n_A) + n_cov, and divides it by √((1 − ρ)·hP).

    That leaves s and two independent Gaussian noises. Their sum is one Gaussian noise, of power
    1/snr, half of which lies along each axis.
    """
    spread = math.sqrt(0.5 / snr)
    for k in range(signal.size):
        signal[k] += complex(spread * rng.standard_normal(), spread * rng.standard_normal())


@formula
def gray(place: Any) -> Any:
    """Labels in which neighbours differ by one bit, so that a near miss costs only one."""
    return place ^ (place >> 1)


@kernel
def nearest_on_grid(heard: Points, grid: Grid) -> Labels:
    """QAM: the nearest point is in the nearest column and the nearest row."""
    labels = np.empty(heard.size, np.uint16)
    corner, per_step = grid.corner, 1 / grid.step
    for k in range(heard.size):
        across = (heard[k].real - corner.real) * per_step
        up = (heard[k].imag - corner.imag) * per_step
        column = np.int32(min(max(across + 0.5, 0.0), grid.columns - 1.0))
        row = np.int32(min(max(up + 0.5, 0.0), grid.rows - 1.0))
        labels[k] = gray(column) * grid.rows + gray(row)
    return labels


@kernel
def nearest_on_circle(heard: Points, bits: int) -> Labels:
    """PSK: each bit says on which side of a line the symbol lies.

    Then the plane is folded along that line, which makes the labels Gray, and turned so that the
    next line, through the middle of what is left, is the real axis.
    """
    labels = np.zeros(heard.size, np.uint16)
    folded = heard * np.exp(1j * math.pi / 2**bits)  # The first line runs between two points.
    for bit in range(bits):
        turn = np.exp(-0.5j * math.pi / 2**bit)
        for k in range(heard.size):
            labels[k] = 2 * labels[k] + (folded[k].imag < 0)
            folded[k] = complex(folded[k].real, abs(folded[k].imag)) * turn
    return labels


@kernel
def follow_store(
    energy: float, is_on: bool, harvests: Floats, load: float, seconds: float, levels: Levels
) -> tuple[Floats, bool, Flags, float]:
    """Give the store each symbol's harvest, for `seconds`, while the decoder consumes `load`.

    Returns the energy after each symbol, the switch at the end, which symbols had power from start
    to end, and the whole time with power.
    """
    energies, awake = np.empty(harvests.size), np.empty(harvests.size, np.bool_)
    time_on = 0.0
    for k in range(harvests.size):
        energy, is_on, powered = advance(energy, is_on, harvests[k], load, seconds, levels)
        energies[k], awake[k] = energy, powered == seconds
        time_on += powered
    return energies, is_on, awake, time_on


@kernel
def count_errors(sent: Labels, decided: Labels, awake: Flags) -> tuple[int, int, int]:
    """The symbols decoded, their wrong bits, and the sum of squares that gives the variance."""
    decoded = errors = squares = 0
    for k in range(sent.size):
        wrong = ONES[sent[k] ^ decided[k]] * awake[k]
        decoded += awake[k]
        errors += wrong
        squares += wrong * wrong
    return decoded, errors, squares
