"""What every format of lab 06 shares: receivers to try, and the counting of circuits."""

import math
from collections.abc import Iterator

import numpy as np

import swipt_edu as sw
from swipt_edu.channels.link import Link
from swipt_edu.checks.exercises import Described
from swipt_edu.harvesters.saturating import Saturating

SLACK = 1e-9
ROUNDS_DOWN = "That rounds down. Even a small remainder needs one more circuit."
NO_DECODER = "The decoder's own power P_c is forgotten."


def circuits_for(output: float, saturation: float) -> int:
    return max(1, math.ceil(output / saturation * (1 - SLACK)))


def four_figures(value: float) -> float:
    """Four figures, so that a student can type a failing input."""
    return float(f"{value:.4g}")


def supply_of(link: Link, harvester: Saturating) -> float:
    return float(harvester.efficiency * link.gain * link.power)


def linear_beta(link: Link, harvester: Saturating, energy: float) -> float:
    return float(1 - sw.solve(link, sw.Linear(harvester.efficiency), energy).alpha)


def linear_output(link: Link, harvester: Saturating, energy: float) -> float:
    beta = linear_beta(link, harvester, energy)
    return float(energy / link.duration / beta + link.decoder_power)


def problem_case(words: str, link: Link, harvester: Saturating, energy: float) -> Described:
    return Described(words, {"link": link, "harvester": harvester, "energy": energy})


def other_receivers(rng: np.random.Generator) -> Iterator[Described]:
    """Each one's linear output is well inside its last circuit."""
    for share in (0.3, 0.7, 0.9, 0.94):
        gain, efficiency = (
            four_figures(10 ** rng.uniform(-3.3, -2.7)),
            four_figures(rng.uniform(0.5, 0.8)),
        )
        supply, noise = efficiency * gain * 2, four_figures(gain * 0.02)
        decoder, duration = (
            four_figures(supply * rng.uniform(0.1, 0.14)),
            float(rng.choice([0.5, 2])),
        )
        link = Link(gain, 2.0, noise, noise, decoder, duration)
        energy = four_figures(share * supply * duration)
        output = linear_output(link, Saturating(efficiency, supply), energy)
        circuits = math.floor(output / (0.3 * supply)) + rng.uniform(0.3, 0.7)
        harvester = Saturating(efficiency, four_figures(output / circuits))
        words = f"ζ is not 1, T is not 1 s, and the target is {share:.0%} of the supply"
        yield problem_case(words, link, harvester, energy)
