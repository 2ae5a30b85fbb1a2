"""What the exercises of lab 09 share, in all its formats."""

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.channels.link import Link
from swipt_edu.checks.exercises import (
    Case,
)
from swipt_edu.harvesters.logistic import Logistic
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.splitting.evaluate import symbol_yield

SIX_FIGURES = 1e-5
PEAK_POWER = 8.0
S_SHAPED = Logistic(24e-3, 150, 14e-3)


def bank_output(received: Real, circuits: Real, efficiency: float, most: float, on: float) -> Real:
    return circuits * Threshold(efficiency, most, on)(received / circuits)


def lab_link(gain: float) -> Link:
    return Link(gain, 2.0, 2e-5, 2e-5, decoder_power=0.24e-3)


def random_menu(rng: np.random.Generator, target: float, budget: float) -> Case:
    """Silence, a burst that only harvests, and modes that decode. Net powers are in mW."""
    powers = np.r_[0.0, 4.0, 1.0, rng.uniform(0.5, 1.5), rng.uniform(4.9, 5.1, 3)]
    splits = np.r_[
        1.0, 1.0, 0.0, rng.uniform(0, 0.5), rng.uniform([0.6, 0.75, 0.9], [0.62, 0.77, 0.92])
    ]
    rates, nets = symbol_yield(lab_link(5e-3), S_SHAPED, powers, splits, 1)
    # One mode only wastes power. With it, a wrong answer that makes a slack constraint an equality
    # still has a solution, and so can be recognised.
    order = rng.permutation(powers.size + 1)
    return {
        "rates": np.r_[rates, 1.0][order],
        "nets": np.r_[1e3 * nets, -0.24][order],
        "powers": np.r_[powers, PEAK_POWER][order],
        "target": target,
        "budget": budget,
    }


def dual_bound(
    rates: Floats, nets: Floats, powers: Floats, target: float, budget: float, mu: float, nu: float
) -> float:
    return float(np.max(rates + mu * nets - nu * powers) - mu * target + nu * budget)
