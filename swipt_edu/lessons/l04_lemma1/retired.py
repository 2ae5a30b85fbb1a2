"""The exercises that only earlier formats of lab 04 set."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.checks.exercises import Case, Described, FunctionExercise
from swipt_edu.core.harvest import saturating
from swipt_edu.lessons.l04_lemma1.schedules import MEAN_FIRST, PLAIN_MEAN, SWAPPED, schedules


def _energy_cases(rng: np.random.Generator) -> Iterator[Case]:
    for index, schedule in enumerate(schedules(rng)):
        hardware: Case = {
            "gain": int(rng.integers(10, 15)) / 1e4,
            "efficiency": int(rng.integers(6, 10)) / 10,
            "saturation": int(rng.integers(40, 70)) / 1e5,
            "circuits": (2, 1, 3)[index % 3],
            "decoder_power": int(rng.integers(100, 200)) / 1e6 + 3e-7,  # so the net is never 0
            "duration": (2.0, 0.5, 1.0)[index % 3],
        }
        block = _Block(*(schedule | hardware).values())
        binds = "binds" if np.any(block.splits * block.powers > block.knee) else "does not bind"
        yield Described(f"{schedule.words}; the ceiling {binds}", schedule | hardware)


class _Block(NamedTuple):
    """The arguments of `net_energy`."""

    powers: Floats
    splits: Floats
    gain: float
    efficiency: float
    saturation: float
    circuits: int
    decoder_power: float
    duration: float

    def energy(self, tapped: Real | None = None) -> float:
        """`tapped` replaces the transmit power that each symbol sends to the harvester."""
        tapped = self.splits * self.powers if tapped is None else tapped
        gross = saturating(self.gain * tapped, self.efficiency, self.circuits * self.saturation)
        return self.duration * float(np.mean(gross - self.decoder_power * (self.splits < 1)))

    @property
    def knee(self) -> float:
        return self.circuits * self.saturation / (self.efficiency * self.gain)


def _of_block(result: Callable[[_Block], Real]) -> Callable[..., Real]:
    return lambda *case: result(_Block(*case))


_ENERGY_MISTAKES: dict[str, Callable[[_Block], Real]] = {
    # First, because on the one case with silent symbols it agrees with forgetting P_c.
    "A silent symbol is not charged P_c. The decoder is on whenever the split is below 1.": (
        lambda b: b._replace(splits=np.where(b.powers > 0, b.splits, 1.0)).energy()
    ),
    "P_c is forgotten: the decoder must be paid out of the harvest.": (
        lambda b: b._replace(decoder_power=0).energy()
    ),
    "P_c is charged in every symbol. The decoder is off when the split is 1.": (
        lambda b: b._replace(decoder_power=0).energy() - b.decoder_power * b.duration
    ),
    "That is a power. Multiply by the block's duration for joules.": (
        lambda b: b.energy() / b.duration
    ),
    "That is the sum over the symbols. Each lasts only T/N.": lambda b: b.energy() * b.powers.size,
    "The bank has only one circuit's ceiling. Each circuit brings its own.": (
        lambda b: b._replace(circuits=1).energy()
    ),
    "The ceiling is applied before the split. The circuits see only their share.": (
        lambda b: b.energy(b.splits * np.minimum(b.powers, b.knee))
    ),
    MEAN_FIRST: lambda b: b.energy(float(np.mean(b.splits * b.powers))),
    SWAPPED: lambda b: b.energy((1 - b.splits) * b.powers),
}


def _phases(powers: Floats, splits: Floats) -> tuple[float, float, float, float]:
    resting, decoding = powers[splits == 1], powers[splits < 1]
    tapped = (splits * powers)[splits < 1].sum()
    return (
        resting.size / powers.size,
        resting.sum() / max(resting.size, 1),
        decoding.sum() / max(decoding.size, 1),
        tapped / decoding.sum() if decoding.any() else 0.0,
    )


def _plain_phases(powers: Floats, splits: Floats) -> tuple[float, ...]:
    *rest, rho = _phases(powers, splits)
    return *rest, splits[splits < 1].mean() if powers[splits < 1].any() else rho


def _phases_over_the_block(powers: Floats, splits: Floats) -> tuple[float, ...]:
    alpha, p_eh, p_id, rho = _phases(powers, splits)
    return alpha, alpha * p_eh, p_id, rho


def _swapped_phases(powers: Floats, splits: Floats) -> tuple[float, ...]:
    alpha, p_eh, p_id, rho = _phases(powers, splits)
    return alpha, p_eh, p_id, 1 - rho if p_id else 0.0


def _split_second(phases: Callable[..., Any]) -> Callable[..., tuple[float, ...]]:
    def reordered(powers: Floats, splits: Floats) -> tuple[float, ...]:
        alpha, p_eh, p_id, rho = phases(powers, splits)
        return alpha, rho, p_eh, p_id

    return reordered


# Format 1's exercise, which returns the split last.
_TWO_PHASES = FunctionExercise(
    name="two_phases",
    title="From any schedule to four numbers",
    hints=(
        "`powers[splits < 1]` picks out the decoding symbols. Their total power must not "
        "change, and nor must the total that they send to the harvester.",
        "Over the decoding symbols, `rho` is the sum of `splits * powers` divided by the "
        "sum of `powers`. Deal with the special cases before you divide.",
    ),
    cases=schedules,
    reference=_phases,
    atol=1e-9,
    mistakes={
        PLAIN_MEAN: _plain_phases,
        "P_EH is averaged over the whole block. Use the harvest-only symbols alone.": (
            _phases_over_the_block
        ),
        SWAPPED: _swapped_phases,
        "α is the share that only harvests, not the share that decodes.": (
            lambda p, rho: (np.mean(rho < 1), *_phases(p, rho)[1:])
        ),
    },
)

RETIRED = [
    _TWO_PHASES,
    FunctionExercise(
        name="net_energy",
        title="Its net energy",
        hints=(
            "Find each symbol's net power first. Only then take the mean, and make it joules.",
            "The bank gives `np.minimum(efficiency * splits * gain * powers, circuits * "
            "saturation)`. The array `splits < 1` is 1 where the decoder is on, else 0.",
        ),
        cases=_energy_cases,
        reference=_of_block(_Block.energy),
        mistakes={words: _of_block(slip) for words, slip in _ENERGY_MISTAKES.items()},
    ),
    replace(
        _TWO_PHASES,
        name="averaged_schedule",
        reference=_split_second(_phases),
        mistakes={
            **{words: _split_second(slip) for words, slip in _TWO_PHASES.mistakes.items()},
            "The numbers are right, but the order is (alpha, rho, p_eh, p_id).": _phases,
        },
    ),
]
