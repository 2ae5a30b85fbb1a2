"""Lab 09: real rectifiers."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_edu._base.arrays import Floats, Real
from swipt_edu._base.units import dbm_to_watts
from swipt_edu.checks.exercises import (
    Case,
    Described,
    DesignExercise,
    FunctionExercise,
    LabChecks,
    NumberExercise,
)
from swipt_edu.checks.given import Given, Parameter
from swipt_edu.checks.verdict import CORRECT, Verdict
from swipt_edu.lessons.l09_real_rectifiers.example import describe
from swipt_edu.lessons.l09_real_rectifiers.lab_models import (
    PEAK_POWER,
    S_SHAPED,
    SIX_FIGURES,
    bank_output,
    dual_bound,
    lab_link,
    random_menu,
)
from swipt_edu.lessons.l09_real_rectifiers.menu import best_mix
from swipt_edu.lessons.l09_real_rectifiers.retired import RETIRED
from swipt_edu.splitting.evaluate import evaluate, symbol_yield

SLACK = 1e-3
HALF_A_DIGIT = 5e-4  # the most that a share moves when it is rounded to three decimal places
ROUNDING = 5e-3  # room for shares typed to three decimal places, and powers to two
RATE_SHORTFALL = 0.01
BANK_EFFICIENCY, BANK_CEILING, FULL_BANK = 0.7, 1e-3, 12


def _errors(measured: Floats, model: Floats) -> tuple[float, float]:
    error = model - measured
    return float(np.sqrt(np.mean(error**2))), float(np.max(np.abs(error) / measured))


def _output(input_dbm: Floats, percent: Floats) -> Floats:
    return np.asarray(dbm_to_watts(input_dbm) * percent / 100)


def _signed_errors(dbm: Floats, percent: Floats, model: Floats) -> tuple[float, float]:
    measured = _output(dbm, percent)
    return _errors(measured, model)[0], float(np.max(model / measured - 1))


def _error_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, point, factor in (
        ("far too high at the weakest point", 0, 1.8),
        ("far too low at the weakest point", 0, 0.4),
        ("furthest off at a point in the middle", 3, rng.uniform(1.3, 1.6)),
    ):
        levels = np.linspace(-15, 10, 6) + rng.uniform(-2, 2)
        percent = np.sort(rng.uniform(20, 70, 6))
        off_by = rng.uniform(0.85, 1.15, 6)
        off_by[point] = factor
        yield Described(
            f"relative to the data, the model is {words}",
            {
                "input_dbm": levels,
                "efficiency_percent": percent,
                "model_output": _output(levels, percent) * off_by,
            },
        )


def _burst_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, circuits, mean, peak in (  # The inputs are shares of the bank's knee.
        ("one circuit, and the peak is above its knee", 1, 0.3, 2.0),
        ("the peak is above the knee of all the circuits", 3, 0.4, 1.6),
        ("the peak is between the turn-on power and the knee", 2, 0.3, 0.6),
        ("a steady input would not turn the circuits on", 4, 0.06, 0.7),
        ("even the peak does not turn the circuits on", 4, 0.04, 0.08),
        ("even the mean input saturates the circuits", 2, 1.3, 3.0),
    ):
        efficiency, most, on = rng.uniform((0.6, 1e-3, 3e-4), (0.8, 1.2e-3, 4e-4)).tolist()
        knee = circuits * (on + most / efficiency)
        inputs = {"mean_input": mean * knee, "peak_input": peak * knee, "circuits": circuits}
        yield Described(
            words, inputs | {"efficiency": efficiency, "saturation": most, "turn_on": on}
        )


def _in_bursts(mean: float, burst: float, *bank: float) -> Real:
    return mean / burst * bank_output(burst, *bank)


def _burst_harvest(
    mean: float, peak: float, circuits: int, zeta: float, most: float, on: float
) -> Real:
    burst = np.clip(circuits * (on + most / zeta), mean, peak)
    return _in_bursts(mean, burst, circuits, zeta, most, on)


def _mix_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, targets, budgets in (
        ("the target and the budget both bind", (5.5, 6), (1.9, 2.2)),
        ("the target is near the most that the budget allows", (6.8, 7.3), (1.9, 2.0)),
        ("the best mix harvests more than the target", (0.5, 1), (3, 3.5)),
        ("the best mix sends less than the budget", (13, 13.5), (5.3, 5.4)),
        ("one mode alone is best, with energy and power to spare", (2, 4), (5.3, 5.4)),
    ):
        yield Described(words, random_menu(rng, rng.uniform(*targets), rng.uniform(*budgets)))


def _best_mix(rates: Floats, nets: Floats, powers: Floats, target: float, budget: float) -> Floats:
    return best_mix(rates, nets, powers, target, budget).shares


def _with_equalities(energy: bool, power: bool) -> Callable[..., Floats]:
    """The best shares, if the target or the budget must be met exactly."""

    def solve(rates: Floats, nets: Floats, powers: Floats, target: float, budget: float) -> Floats:
        from scipy.optimize import linprog

        rows, limits = (
            np.array([-nets, powers, np.ones(rates.size)]),
            np.array([-target, budget, 1]),
        )
        exact = np.array([energy, power, True])
        return np.asarray(linprog(-rates, rows, limits, rows[exact], limits[exact]).x)

    return solve


def _judge_mix(
    got: Any, rates: Floats, nets: Floats, powers: Floats, target: float, budget: float
) -> str | None:
    shares = np.asarray(got, dtype=float)
    if shares.shape != rates.shape or not np.isfinite(shares).all():
        return f"It should be {rates.size} shares, one for each mode."

    def room(values: Floats, limit: float) -> float:
        return float(max(SLACK * limit, HALF_A_DIGIT * np.abs(values[shares > 1e-6]).sum()))

    if shares.min() < -1e-6 or abs(shares.sum() - 1) > room(np.ones(rates.size), 1):
        return "The shares must be at least 0, and add up to 1."
    if shares @ nets < target - room(nets, target):
        return f"That gives {shares @ nets:.4g} mW, which is below the target."
    if shares @ powers > budget + room(powers, budget):
        return f"That sends {shares @ powers:.4g} W, which is above the budget."
    best = best_mix(rates, nets, powers, target, budget).rate
    if shares @ rates < best - room(rates, best):
        return f"Its rate is {shares @ rates:.4g} bit/s/Hz, but {best:.4g} is possible."
    return None


def _prices(rates: Floats, nets: Floats, powers: Floats, target: float, budget: float) -> Floats:
    mix = best_mix(rates, nets, powers, target, budget)
    return np.array([mix.mu, mix.nu])


def _judge_prices(
    got: Any, rates: Floats, nets: Floats, powers: Floats, target: float, budget: float
) -> str | None:
    prices = np.asarray(got, dtype=float)
    if prices.shape != (2,) or not np.isfinite(prices).all():
        return "It should be two numbers, μ and ν."
    if prices.min() < -1e-6:
        return "A negative price gives no bound."
    bound = dual_bound(rates, nets, powers, target, budget, *prices)
    best = best_mix(rates, nets, powers, target, budget).rate
    if bound > best * (1 + SLACK):
        return f"Their bound is {bound:.4g} bit/s/Hz, but the best rate is {best:.4g}."
    return None


def _sized(given: Given, turn_on: float | None = None) -> tuple[float, float]:
    on = given.turn_on if turn_on is None else turn_on
    counts = np.arange(1.0, FULL_BANK + 1)
    outputs = np.asarray(bank_output(given.received, counts, BANK_EFFICIENCY, BANK_CEILING, on))
    return outputs.max(), outputs[-1]


@lru_cache(maxsize=8)
def _best_switched_rate(gain: float, energy: float, split: float) -> float:
    powers, splits = map(np.ravel, np.meshgrid(np.linspace(0, PEAK_POWER, 321), [0, split, 1]))
    rates, nets = symbol_yield(lab_link(gain), S_SHAPED, powers, splits, 1)
    return best_mix(rates, nets * 1e3, powers, energy * 1e3, 2.0).rate


def _why_short(gross: float, in_lesson: float) -> str:
    """The harvest before the decoder, and the net on the lesson's link, as shares of the target."""
    unpaid, wrong_link = (abs(share - 1) < ROUNDING for share in (gross, in_lesson))
    if unpaid and wrong_link:
        return "It misses the energy target. Check both the decoder's share and the link's gain."
    if unpaid:
        return "It misses the energy target by the decoder's share. Every split below 1 uses P_c."
    if wrong_link:
        return "It misses the energy target, but would meet it at the lesson's gain. Use your own."
    return "It misses the energy target."


def _judge_schedule(answer: Any, given: Given) -> Verdict:
    shares, powers, splits = np.atleast_2d(np.asarray(answer, dtype=float)).T
    if shares.min() < -1e-6 or not abs(shares.sum() - 1) <= ROUNDING:
        detail = f"They add up to {shares.sum():.4g}, and the least is {shares.min():.3g}."
        return Verdict("not yet", detail, "The shares must be at least 0, and add up to 1.")
    shares, powers, splits = (column[shares > 0] for column in (shares, powers, splits))
    positions = np.array([0, given.split, 1])
    nearest = positions[np.abs(splits[:, None] - positions).argmin(axis=1)]
    if not np.allclose(splits, nearest, rtol=0, atol=1e-6):
        detail = f"Its splits are {', '.join(f'{split:.3g}' for split in splits[:8])}."
        return Verdict("not yet", detail, "A split is not one of the switch's three positions.")
    link = lab_link(given.gain)
    run = evaluate(link, S_SHAPED, powers, nearest, 1, shares / shares.sum())
    best = _best_switched_rate(given.gain, given.energy, given.split)
    if powers.max() > PEAK_POWER * (1 + ROUNDING):
        slip = "A mode is above the peak power."
    elif run.mean_power > link.power * (1 + ROUNDING):
        slip = "The mean transmit power is too high."
    elif run.harvested < given.energy * (1 - ROUNDING):
        gross = run.harvested + link.decoder_power * shares[nearest < 1].sum()
        in_lesson = shares @ describe(powers, nearest)[1] * 1e-3
        slip = _why_short(gross / given.energy, in_lesson / given.energy)
    elif run.rate < best * (1 - RATE_SHORTFALL):
        slip = "It is feasible, but a higher rate is possible."
        if np.count_nonzero(nearest < 1) == 1:
            slip = "It decodes in only one mode, as in Lemma 1. On this circuit two do better."
    else:
        return CORRECT
    outcome = f"{run.rate:.3f} bit/s/Hz and {run.harvested * 1e3:.3f} mJ"
    return Verdict("not yet", f"It gives {outcome}, at a mean of {run.mean_power:.3f} W.", slip)


LAB = LabChecks(
    parameters=[
        Parameter("received", "steady input", "W", 4e-3, 3e-3, 6e-3, 0.25e-3, "exercise 5"),
        Parameter("turn_on", "turn-on power", "W", 1.6e-4, 1.2e-4, 2e-4, 1e-5, "exercise 5"),
        Parameter("gain", "channel power gain h", "", 4.6e-3, 4.4e-3, 4.8e-3, 1e-4, "exercise 6"),
        Parameter("energy", "required energy Q", "J", 5.2e-3, 5e-3, 5.6e-3, 1e-4, "exercise 6"),
        Parameter("split", "the switch's middle position", "", 0.92, 0.9, 0.94, 0.01),
    ],
    exercises=[
        FunctionExercise(
            name="fit_errors",
            title="Two kinds of error",
            hints=(
                "First turn the data sheet into output powers in watts. Only then subtract.",
                "The input is $10^{-3} \\cdot 10^{\\rm dBm/10}$ W. Multiply it by the efficiency "
                "over 100. Divide each error's size by the *measured* output.",
            ),
            cases=_error_cases,
            rtol=SIX_FIGURES,
            reference=lambda dbm, percent, model: _errors(_output(dbm, percent), model),
            mistakes={
                "dBm counts from one milliwatt, and not from one watt.": (
                    lambda dbm, percent, model: _errors(_output(dbm + 30, percent), model)
                ),
                "That is 20·log. A power needs 10·log.": (
                    lambda dbm, percent, model: _errors(_output(dbm / 2, percent), model)
                ),
                "The efficiency is in per cent. Divide it by 100.": (
                    lambda dbm, percent, model: _errors(_output(dbm, 100 * percent), model)
                ),
                "The relative error is divided by the model. Divide by the measurement.": (
                    lambda dbm, percent, model: _errors(model, _output(dbm, percent))
                ),
                "The absolute value is missing. A model that is too low is wrong too.": (
                    _signed_errors
                ),
            },
        ),
        FunctionExercise(
            name="burst_harvest",
            title="Bursts under a peak limit",
            hints=(
                "At which input is the bank most efficient? What should the transmitter do if the "
                "peak limit is below that input, or if the mean is above it?",
                "The bank's knee is $M(P_{\\rm on} + P_s/\\zeta)$. Send bursts at the knee, or at "
                "the peak if that is lower. They take the share mean/burst of the time, but at "
                "most all of it.",
            ),
            cases=_burst_cases,
            reference=_burst_harvest,
            rtol=SLACK,
            atol=1e-12,
            mistakes={
                "That is the output for a steady input. Bursts can give more.": (
                    lambda mean, _, m, zeta, most, on: bank_output(mean, m, zeta, most, on)
                ),
                "The peak limit is left out.": (
                    lambda mean, _, m, zeta, most, on: _burst_harvest(
                        mean, np.inf, m, zeta, most, on
                    )
                ),
                "The bursts always use the peak. Above the knee, that wastes power.": _in_bursts,
                "The bank pays the turn-on power only once here. Every circuit pays it.": (
                    lambda mean, peak, m, zeta, most, on: _burst_harvest(
                        mean, peak, 1, zeta, m * most, on
                    )
                ),
            },
        ),
        FunctionExercise(
            name="best_shares",
            title="The linear programme",
            hints=(
                "`linprog` *minimises*, and its inequalities all read `A_ub @ x <= b_ub`. Two "
                "things need a minus sign.",
                "Minimise `-rates`. The rows of `A_ub` are `-nets` and `powers`, against `-target` "
                "and `budget`. One row of ones in `A_eq` fills the block. Return the result's `x`.",
            ),
            cases=_mix_cases,
            reference=_best_mix,
            judge=_judge_mix,
            atol=1e-6,
            mistakes={
                # These come first: where it fails, an exact target looks like a reversed one.
                "The target is met exactly. The mix may harvest more.": _with_equalities(
                    True, False
                ),
                "The budget is spent exactly. The mix may send less.": _with_equalities(
                    False, True
                ),
                "The target and the budget are limits, and not equalities.": _with_equalities(
                    True, True
                ),
                "That is the lowest rate: `linprog` minimises.": (
                    lambda rates, *rest: _best_mix(-rates, *rest)
                ),
                "The energy constraint points the wrong way. The target is a lower limit.": (
                    lambda r, nets, p, target, budget: _best_mix(r, -nets, p, -target, budget)
                ),
                "The limit on mean transmit power is left out.": (
                    lambda r, nets, p, target, _: _best_mix(r, nets, p, target, PEAK_POWER)
                ),
            },
        ),
        FunctionExercise(
            name="best_prices",
            title="Prices that prove it",
            hints=(
                "The bound holds a maximum over the modes. Call that maximum $t$, and make it a "
                "third unknown. What must $t$ satisfy for each mode?",
                "Minimise $t - \\mu q + \\nu P$ with `linprog`. Each mode gives one row, "
                "$\\mu e_j - \\nu P_j - t \\le -r_j$. Return the first two unknowns.",
            ),
            cases=_mix_cases,
            reference=_prices,
            judge=_judge_prices,
            atol=1e-6,
            mistakes={
                "The prices are swapped. Return μ first.": lambda *menu: _prices(*menu)[::-1],
                "Both prices have the wrong sign. `linprog` minimises the negative of the rate.": (
                    lambda *menu: -_prices(*menu)
                ),
            },
        ),
        NumberExercise(
            name="harvests",
            title="A claim about spare circuits",
            hints=(
                "Work out the bank's output for every count from 1 to 12, and look at the list.",
                "While the circuits are full, the output is $MP_s$, which rises. After that it is "
                "$\\zeta(P_{\\rm in} - MP_{\\rm on})$, which falls. The best is where they cross.",
            ),
            reference=_sized,
            mistakes={
                "The turn-on power is left out, as in the saturating model.": lambda given: _sized(
                    given, 0
                ),
                "The two are swapped: the best bank comes first.": (
                    lambda given: _sized(given)[::-1]
                ),
                "The bank pays the turn-on power only once here. Every circuit pays it.": (
                    lambda given: [BANK_EFFICIENCY * (given.received - given.turn_on)] * 2
                ),
            },
        ),
        DesignExercise(
            name="schedule",
            title="Beat Lemma 1 with a switch",
            hints=(
                "`sw.best_schedule` may choose any split, so it cannot help. But a linear "
                "programme uses only the modes that you put on its menu.",
                "Pair each of the three splits with a hundred powers from 0 to the peak. Work out "
                "each mode's rate and net power, in mW, solve, and keep the modes with a share.",
            ),
            judge=_judge_schedule,
            form="a list of modes, each (share, power, split)",
        ),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("bank", "fit_errors", "dual_bound", "best_shares", "harvests", "schedule")
    ),
)
