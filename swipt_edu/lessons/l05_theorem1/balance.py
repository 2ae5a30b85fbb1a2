"""What every format of lab 05 shares: the power balance in plain Python, and problems to try."""

from collections.abc import Iterator

import numpy as np

from swipt_edu.checks.exercises import Case, Described

POWER = 2.0  # the paper's P, in watts
NO_DECODER = "The decoder's own power P_c is forgotten."
ALWAYS_RHO1 = "That is always ρ1. The decoding phase can harvest only β·L, so ρ2 caps it."
SWAPPED = "ρ and 1 − ρ are swapped. ρ is the harvester's share."
BLOCK_MEANS = "Those powers are means over the block. Divide each by its phase's share."


def alpha_low(supply: float, ceiling: float, target: float, decoder_power: float) -> float:
    spare = min(supply, ceiling) - target
    return 1 - spare / decoder_power if spare < decoder_power else 0.0


def closed_form(
    alpha: float, supply: float, ceiling: float, target: float, decoder_power: float, power: float
) -> tuple[float, float, float]:
    beta = 1 - alpha
    needed = target + beta * decoder_power
    left, shared = supply - needed, min(needed, beta * ceiling)
    p_eh = (needed - shared) / alpha if alpha else 0.0
    p_id = (shared + left) / beta if beta else 0.0
    return shared / (shared + left), p_eh * power / supply, p_id * power / supply


def four_figures(**values: float) -> Case:
    """Four figures, so that a student can type a failing input."""
    return {name: float(f"{value:.4g}") for name, value in values.items()}


def paper(circuits: int, target: float) -> Case:
    return four_figures(
        supply=2e-3, ceiling=circuits * 0.8e-3, target=target, decoder_power=0.24e-3
    )


def random_problems(rng: np.random.Generator) -> Iterator[Described]:
    kinds = (
        ("the ceiling L sets α_low", (0.3, 0.7), (0.4, 0.8)),
        ("the supply S sets α_low", (1.1, 2), (0.5, 0.9)),
        ("the decoder may stay on, so α_low is 0", (0.7, 0.9), (1.2, 3)),
    )
    for words, ceilings, spares in kinds * 2:
        supply = 10 ** rng.uniform(-3.5, -2)
        ceiling, decoder = supply * rng.uniform(*ceilings), supply * rng.uniform(0.1, 0.2)
        target = min(supply, ceiling) - decoder * rng.uniform(*spares)
        problem = four_figures(supply=supply, ceiling=ceiling, target=target, decoder_power=decoder)
        yield Described(words, problem)
