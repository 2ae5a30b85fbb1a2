"""Lab 02: the formulas and slips that its present and its retired exercises share."""

from typing import Any

import numpy as np

from swipt_edu.checks.exercises import Case

Pair = tuple[float, float]
RTOL = 1e-3

NO_BILL = "P_c is forgotten. The decoder's power comes out of the harvest."
NO_EFFICIENCY = "The efficiency ζ is left out. The harvester keeps only that share of its input."
NO_DURATION = "The duration is left out. An energy is a power times T."
SWAPPED = "ρ and 1 − ρ are swapped. ρ is the harvester's share, and the decoder gets the rest."
ZETA_IN_SNR = "ζ has got into the SNR. It belongs to the harvester, and the decoder sees hP."
NOISE_NOT_SPLIT = "The antenna noise passes through the splitter too, so 1 − ρ scales it."


def hardware(rng: np.random.Generator) -> Case:
    received, efficiency = 10 ** rng.uniform(-3.5, -2), rng.uniform(0.4, 0.9)
    return {
        "received": received,
        "efficiency": efficiency,
        "decoder_power": efficiency * received * rng.uniform(0.15, 0.3),
        "duration": rng.uniform(1.5, 3),
    }


def block_rate(alpha: Any, rho: Any, received: Any, antenna: float, conversion: float) -> Any:
    return (1 - alpha) * np.log2(1 + (1 - rho) * received / ((1 - rho) * antenna + conversion))
