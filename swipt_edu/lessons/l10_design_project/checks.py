"""Lab 10: the design project."""

import math
from collections.abc import Iterator

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu.channels.path_loss import path_gain
from swipt_edu.checks.exercises import (
    Case,
    Described,
    DesignExercise,
    FunctionExercise,
    LabChecks,
    NumberExercise,
)
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.lessons.l10_design_project.lab_brief import FORM, judge_design, specification
from swipt_edu.lessons.l10_design_project.retired import RETIRED
from swipt_edu.lessons.l10_design_project.sensor import (
    CIRCUIT,
    DECODER_POWER,
    Design,
    long_run,
)

SECONDS, HIGH_VOLTS, LOW_VOLTS = 10, 3.3, 1.8
CLAIMED = Design(circuits=3, peak_power=1.0, duty=0.6, split=0.9, storage=0.0)


def _capacitance(given: Given, swing: float = HIGH_VOLTS**2 - LOW_VOLTS**2) -> float:
    return float(2 * SECONDS * given.load / swing)


def _reach(sent: float, gains: float, loss: float, needed: float, frequency: float) -> float:
    spare_db = sent + gains - loss - needed
    return math.sqrt(path_gain(1.0, frequency) * math.pow(10, spare_db / 10))


def _reach_with_ten_log(*case: float) -> float:
    return _reach(*case) ** 2 / _reach(0, 0, 0, 0, case[-1])


def _reach_cases(rng: np.random.Generator) -> Iterator[Case]:
    for frequency in (915e6, 868e6, 2.45e9):
        arguments = {
            "sent_dbm": rng.uniform(20, 30),
            "antennas_db": rng.uniform(4, 12),
            "loss_db": rng.uniform(1, 4),
            "needed_dbm": rng.uniform(-20, -8),
            "frequency": frequency,
        }
        spare = arguments["sent_dbm"] + arguments["antennas_db"] - arguments["loss_db"]
        spare -= arguments["needed_dbm"]
        yield Described(f"the budget allows a path loss of {spare:.1f} dB", arguments)


def _least_gain(
    load: float,
    circuits: int,
    peak_power: float,
    duty: float,
    split: float,
    *,
    decoder: float = DECODER_POWER,
    fees: int | None = None,
    ceiling: Real = CIRCUIT.saturation,
) -> float:
    gross = load / duty + decoder
    if gross > circuits * ceiling:
        return math.inf
    tapped = gross / CIRCUIT.efficiency + (fees or circuits) * CIRCUIT.turn_on
    return float(tapped / (split * peak_power))


def _gain_cases(rng: np.random.Generator) -> Iterator[Case]:
    def case(words: str, *values: float) -> Case:
        names = ("load", "circuits", "peak_power", "duty", "split")
        return Described(words, dict(zip(names, values, strict=True)))

    for words, circuits, duty in (
        ("two circuits, each with its own turn-on power", 2, 0.6),
        ("one circuit and a steady signal", 1, 1.0),
        ("the burst is too short, even for a saturated circuit", 1, 0.3),
        ("four circuits, each with its own turn-on power", 4, rng.uniform(0.3, 0.9)),
    ):
        load, peak_power, split = rng.uniform((30e-6, 0.5, 0.7), (50e-6, 1, 0.95)).tolist()
        yield case(words, load, circuits, peak_power, duty, split)
    yield case("the ceiling covers the demand, but not the decoder too", 70e-6, 1, 1.0, 1.0, 0.9)
    yield case("the same in a burst, with the decoder on throughout", 73e-6, 2, 1.0, 0.5, 0.9)
    yield case("two circuits are just enough, and one would not be", 68e-6, 2, 0.8, 0.5, 0.9)


def _least_store(surplus: Floats) -> float:
    total = np.r_[0.0, np.cumsum(surplus)]
    return float(np.max(np.maximum.accumulate(total) - total))


def _store_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, pattern in (
        ("a small surplus interrupts a run of shortfalls", [5, -2, -3, 1, -2, 9, -1]),
        ("the shortfalls come first, while the store is still full", [-3, -1, 6, -2]),
        ("no block falls short", [2, 1, 4]),
        ("the store is at its lowest after the last block", [-1, 4, -2, -3]),
    ):
        surplus = 1e-5 * np.array(pattern) * rng.uniform(0.9, 1.1, len(pattern))
        yield Described(words, {"surplus": surplus})
    words = "a long survey, in which the store fills many times"
    yield Described(words, {"surplus": rng.normal(5e-6, 3e-5, 200)})


def _longest_run(surplus: Floats) -> float:
    debt = worst = 0.0
    for energy in surplus:
        debt = debt - energy if energy < 0 else 0.0
        worst = max(worst, debt)
    return worst


def _bare_outage(given: Given) -> float:
    return long_run(CLAIMED, specification(given))[0]


LAB = LabChecks(
    parameters=[
        Parameter("loss_db", "loss in cables and mismatch", "dB", 0.4, 0.0, 1.0, 0.2),
        Parameter("load", "the demand, in each block", "J", 48e-6, 44e-6, 52e-6, 1e-6),
        Parameter("rate", "required mean rate", "bit/s/Hz", 5.2, 4.8, 5.4, 0.2),
    ],
    exercises=[
        NumberExercise(
            name="capacitance",
            title="Choose a capacitor",
            hints=(
                "Find the energy first. Only what lies between the two voltages can be used.",
                "Set $\\frac12 C(V_{\\rm high}^2 - V_{\\rm low}^2)$ equal to ten blocks of demand.",
            ),
            reference=_capacitance,
            mistakes={
                "That drains the capacitor to zero. The sensor stops at the lower voltage.": (
                    lambda given: _capacitance(given, HIGH_VOLTS**2)
                ),
                "That squares the difference of the voltages. Take the difference of squares.": (
                    lambda given: _capacitance(given, (HIGH_VOLTS - LOW_VOLTS) ** 2)
                ),
                "The half in ½CV² is missing.": lambda given: _capacitance(given) / 2,
            },
        ),
        FunctionExercise(
            name="reach",
            title="The link budget, backwards",
            hints=(
                "Add up the decibels to find how many are left for free space to take.",
                "Free space may take `sent_dbm + antennas_db - loss_db - needed_dbm`. Set that "
                "equal to $20\\log_{10}(4\\pi d/\\lambda)$, and solve for $d$.",
            ),
            cases=_reach_cases,
            reference=_reach,
            rtol=1e-2,  # Textbooks round the path loss's constant to 32.4 or 32.5 dB.
            mistakes={
                "Power falls as the square of distance, so a distance needs 20·log here.": (
                    _reach_with_ten_log
                ),
                "The loss is added. It is a positive number, to be taken off.": (
                    lambda sent, gains, loss, *rest: _reach(sent, gains, -loss, *rest)
                ),
                "The antennas are counted twice. `antennas_db` is already their sum.": (
                    lambda sent, gains, *rest: _reach(sent, 2 * gains, *rest)
                ),
            },
        ),
        FunctionExercise(
            name="least_gain",
            title="The weakest draw that pays",
            hints=(
                "Walk backwards from the demand. What must the circuits give during the burst, and "
                "can they give that much at all?",
                "They must give $G = {\\rm demand}/(\\delta T) + P_c$, which is impossible above "
                "$MP_s$. Otherwise solve $\\zeta(\\rho h P_{\\rm peak} - MP_{\\rm on}) = G$.",
            ),
            cases=_gain_cases,
            reference=_least_gain,
            rtol=2e-3,
            mistakes={
                "P_c is forgotten. The decoder runs throughout the burst.": (
                    lambda *case: _least_gain(*case, decoder=0)
                ),
                "The decoder sleeps between bursts. It does not use P_c for the whole block.": (
                    lambda *case: _least_gain(*case, decoder=DECODER_POWER / case[3])
                ),
                "The bank pays the turn-on power only once here. Every circuit pays it.": (
                    lambda *case: _least_gain(*case, fees=1)
                ),
                "The ceiling is left out. If full circuits are not enough, no gain is.": (
                    lambda *case: _least_gain(*case, ceiling=math.inf)
                ),
                "ρ and 1 − ρ are swapped. ρ is the harvester's share.": (
                    lambda *case: _least_gain(*case) * case[4] / (1 - case[4])
                ),
            },
        ),
        FunctionExercise(
            name="least_store",
            title="The smallest store",
            hints=(
                "Track how far the store is *below full*. That does not depend on its size.",
                "The gap starts at 0. In each block it becomes `max(0, gap - surplus)`, since a "
                "full store takes no more. The store must be as large as the largest gap.",
            ),
            cases=_store_cases,
            reference=_least_store,
            rtol=2e-3,
            atol=1e-9,
            mistakes={
                "That covers only the worst single block. Bad blocks can come in a row.": (
                    lambda surplus: max(0.0, -surplus.min())
                ),
                "That stores every surplus. A full store takes no more.": (
                    lambda surplus: max(0.0, -surplus.cumsum().min())
                ),
                "That adds up every shortfall. Good blocks refill the store in between.": (
                    lambda surplus: -surplus[surplus < 0].sum()
                ),
                "That lets any good block refill the store. A small surplus refills only a part.": (
                    _longest_run
                ),
            },
        ),
        NumberExercise(
            name="bare_outage",
            title="A claim about margin",
            hints=(
                "Without a store, each block stands alone. Which draws cannot meet the demand?",
                "Draw a million gains with `sw.rician_gains`. Count the share whose income is "
                "below the demand, or which lie below exercise 3's least gain. Use `MEAN_GAIN` "
                "and $K = 2$, and remember the duty, the decoder and all three turn-on powers.",
            ),
            # Many slips give nearly the same share, so one number cannot tell them apart.
            reference=_bare_outage,
            rtol=0.02,
            mistakes={
                "No block fails in that answer. But some draws are far below the mean gain.": (
                    lambda given: 0.0
                ),
                "That is in per cent. Give a share, from 0 to 1.": (
                    lambda given: 100 * _bare_outage(given)
                ),
            },
        ),
        DesignExercise(
            name="leaky_design",
            title="The project",
            hints=(
                "The leak acts as an extra demand. For which sizes of store does the mean income "
                "still cover both? Make the duty as long as the mean power allows.",
                "Simulate a grid of circuits, peaks, splits and sizes of store on the same draws. "
                "Try stores from 300 to 900 µJ. Choose a design with room on both the outage and "
                "the rate.",
            ),
            judge=lambda answer, given: judge_design(answer, given, leaky=True),
            form=FORM,
        ),
    ],
    retired=RETIRED,
    former={1: ["capacitance", "reach", "least_gain", "least_store", "bare_outage", "design"]},
)
