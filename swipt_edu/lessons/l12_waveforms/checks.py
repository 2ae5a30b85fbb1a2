"""Lab 12: waveforms and symbols."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from swipt_edu import signals
from swipt_edu._base.arrays import Floats, Real
from swipt_edu.channels.link import Link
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
from swipt_edu.harvesters.diode import Diode
from swipt_edu.harvesters.saturating import Saturating
from swipt_edu.harvesters.threshold import Threshold
from swipt_edu.lessons.l11_inside_the_rectifier.lab_formulas import output_voltage
from swipt_edu.lessons.l12_waveforms.retired import RETIRED
from swipt_edu.splitting.evaluate import evaluate, symbol_yield

ROUNDING = 5e-3  # three significant figures
RATE_SHORTFALL = 0.02
GRID_SURPLUS = 0.05  # a step of 0.01 in ρ can overshoot Q by nearly this share
K2, K4, RESISTANCE = 0.0034, 0.3829, 50.0  # Clerckx and Bayguzina, arXiv:1604.00074
MIX_CIRCUIT = Saturating(0.5, 0.5e-3)
DESIGN_CIRCUIT = Threshold(0.8, 0.8e-3, 0.05e-3)


def _crossing(moment: float, ratio: float) -> float:
    return K2 * (ratio - 1) / (1.5 * K4 * RESISTANCE * (moment - ratio))


def _fourth_moment(tones: int) -> float:
    return (2 * tones**2 + 1) / (3 * tones)


def _power_for_gain(tones: int, ratio: float) -> float:
    return _crossing(_fourth_moment(tones), ratio)


def _gain_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, tones in (
        ("two tones, whose fourth moment is 1.5", 2),
        ("a few tones", int(rng.integers(3, 7))),
        ("many tones, and a large gain", int(rng.integers(12, 17))),
    ):
        ratio = 1 + rng.uniform(0.08, 0.16) * (_fourth_moment(tones) - 1)
        yield Described(words, {"tones": tones, "ratio": round(ratio, 3)})


def _fast(amplitudes: Real, load: float, diode: Diode) -> float:
    return output_voltage(amplitudes, load, diode) ** 2 / load


def _slow_volts(amplitudes: Floats, load: float, diode: Diode) -> Floats:
    return np.array([output_voltage(each, load, diode) for each in amplitudes])


def _slow(amplitudes: Floats, load: float, diode: Diode) -> float:
    return float(np.mean(_slow_volts(amplitudes, load, diode) ** 2) / load)


def _both_limits(amplitudes: Floats, load: float, diode: Diode) -> tuple[float, float]:
    return _slow(amplitudes, load, diode), _fast(amplitudes, load, diode)


def _envelope_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, volts, load in (
        ("a strong level and a weak one", [0.6, 0.15], 3e3),
        ("a weak signal with three levels", [0.02, 0.09, 0.05], 5e3),
        ("one short peak, which reaches breakdown", [0.3, 0.3, 1.4, 0.3], 1e3),
        ("a plain carrier, for which the limits agree", [0.4, 0.4], 2e3),
    ):
        amplitudes = (np.array(volts) * rng.uniform(0.9, 1.1)).round(4)
        yield Described(
            words, {"amplitudes": amplitudes, "load": load, "diode": Diode.named("SMS7630")}
        )


def _gaussian_mean(mean: float, efficiency: float, most: float, on: float) -> float:
    if mean == 0:
        return 0.0
    return float(efficiency * mean * np.exp(-on / mean) * -np.expm1(-most / (efficiency * mean)))


def _mean_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, mean, turn_on in (
        ("the turn-on power and the ceiling both matter", 1e-3, 2e-4),
        ("the mean is below turn-on, so only the strong symbols give anything", 1.2e-4, 2e-4),
        ("the mean is far above the knee, but weak symbols still fall short", 6e-3, 2e-4),
        ("there is no turn-on power, as in the lesson", 1e-3, 0.0),
        ("there is no input at all", 0.0, 2e-4),
    ):
        yield Described(
            words,
            {
                "mean_input": mean * rng.uniform(0.8, 1.2),
                "efficiency": rng.uniform(0.5, 0.8),
                "saturation": rng.uniform(6e-4, 9e-4),
                "turn_on": turn_on * rng.uniform(0.8, 1.2),
            },
        )


def _steady(circuit: Threshold, power: float) -> float:
    return float(circuit(power))


def _varying(circuit: Threshold, power: float) -> float:
    numbers = circuit.efficiency, circuit.saturation, circuit.turn_on
    return _gaussian_mean(power, *map(float, numbers))


Harvest = Callable[[Threshold, float], float]


def _net_energy(
    carrier: Harvest = _steady,
    symbols: Harvest = _varying,
    decoder_on: Callable[[float], float] = lambda alpha: 1 - alpha,
) -> Callable[..., float]:
    """The right answer, unless one of its parts is replaced."""

    def net(
        alpha: float, rho: float, p_eh: float, p_id: float, link: Link, circuit: Threshold
    ) -> float:
        gain = float(link.gain)
        first, second = carrier(circuit, gain * p_eh), symbols(circuit, rho * gain * p_id)
        spent = decoder_on(alpha) * link.decoder_power
        return float(link.duration * (alpha * first + (1 - alpha) * second - spent))

    return net


def _schedule_cases(rng: np.random.Generator) -> Iterator[Case]:
    for words, alpha, rho, p_eh, duration in (
        ("the carrier is between turn-on and the knee", 0.35, 0.6, 0.7, 1.0),
        ("the carrier is above the knee, and the block is not 1 s long", 0.65, 0.5, 2.5, 0.25),
        ("the carrier is below turn-on", 0.2, 0.7, 0.04, 2.0),
        ("the whole block decodes", 0.0, 0.6, 0.0, 1.0),
        ("the split is 0, and the net energy is negative", 0.05, 0.0, 0.7, 1.0),
    ):
        scale = rng.uniform(0.9, 1.1, 6).round(2).tolist()
        yield Described(
            words,
            {
                "alpha": alpha * scale[0],
                "rho": rho * scale[1],
                "p_eh": p_eh * scale[2],
                "p_id": 3 * scale[3],
                "link": Link(1e-3 * scale[4], 3.5, 2e-5, 2e-5, 2e-4 * scale[5], duration),
                "circuit": Threshold(round(rng.uniform(0.6, 0.8), 2), 8e-4, 1e-4),
            },
        )


@lru_cache(maxsize=64)
def _bits(name: str, snr: float) -> float:
    return float(signals.mutual_information(name, snr))


def _mix(
    given: Given, psk: str = "16PSK", qam: str = "64QAM", snr: float | None = None
) -> tuple[float, float]:
    """Over the parameters' ranges, the default pair is the best."""
    snr = 10 ** (given.snr_db / 10) if snr is None else snr
    more, less = (signals.mean_output(MIX_CIRCUIT, name, given.input_power) for name in (psk, qam))
    share = float((more - given.harvest) / (more - less))
    return share, share * _bits(qam, snr) + (1 - share) * _bits(psk, snr)


def _link(gain: float) -> Link:
    return Link(gain, 2.0, 2e-5, 2e-5, decoder_power=0.24e-3)


@lru_cache(maxsize=8)
def _best_rate(gain: float, energy: float, carrier_limit: float) -> float:
    """Search α and P_EH. P_ID takes the rest of the budget, and ρ is the least that gives Q."""
    link, circuit = _link(gain), DESIGN_CIRCUIT
    alpha, p_eh = np.linspace(0, 0.99, 199)[:, None], np.linspace(0, carrier_limit, 11)
    p_id = (link.power - alpha * p_eh) / (1 - alpha)
    needed = (energy - alpha * circuit(gain * p_eh)) / (1 - alpha) + link.decoder_power
    knee = circuit.turn_on + circuit.saturation / circuit.efficiency

    def is_enough(rho: Real) -> Any:
        mean = rho * gain * p_id
        between = np.exp(-circuit.turn_on / mean) - np.exp(-knee / mean)
        return circuit.efficiency * mean * between >= needed

    rho = np.ones(p_id.shape)
    for step in 0.5 ** np.arange(1, 25):
        rho = np.where(is_enough(rho - step), rho - step, rho)
    rates = (1 - alpha) * symbol_yield(link, circuit, p_id, rho, 1)[0]
    return float(rates[is_enough(rho)].max())


def _judge_design(answer: Any, given: Given) -> Verdict:
    alpha, rho, p_eh, p_id = numbers = np.asarray(answer, dtype=float).ravel()
    if not (np.isfinite(numbers).all() and numbers.min() >= 0 and max(alpha, rho) <= 1):
        slip = "α and ρ lie between 0 and 1, and no power is negative. Check the order too."
        detail = f"It has α = {alpha:.4g}, ρ = {rho:.4g}, P_EH = {p_eh:.4g} and P_ID = {p_id:.4g}."
        return Verdict("not yet", detail, slip)
    link = _link(given.gain)
    real, promised = (
        evaluate(link, DESIGN_CIRCUIT, [p_eh, p_id], [1, rho], 1, [alpha, 1 - alpha], symbols)
        for symbols in ("gaussian", "constant")
    )
    least = given.energy * (1 - ROUNDING)
    best = _best_rate(given.gain, given.energy, given.carrier_limit)
    if alpha > 0 and p_eh > given.carrier_limit * (1 + ROUNDING):
        slip = "The plain carrier is above its limit."
    elif real.mean_power > link.power * (1 + ROUNDING):
        slip = "The mean transmit power is too high."
    elif real.harvested < least:
        slip = "It misses the energy target."
        if least <= promised.harvested <= given.energy * (1 + GRID_SURPLUS):
            slip = "It meets the target only with a constant envelope. Gaussian symbols give less."
    elif real.rate < best * (1 - RATE_SHORTFALL):
        slip = "It is feasible, but a higher rate is possible."
    else:
        return CORRECT
    outcome = f"{real.rate:.3f} bit/s/Hz and {real.harvested * 1e3:.4f} mJ"
    return Verdict("not yet", f"It gives {outcome}, at a mean of {real.mean_power:.3f} W.", slip)


LAB = LabChecks(
    parameters=[
        Parameter("snr_db", "decoder's SNR", "dB", 17.0, 16.0, 20.0, 0.5, "exercise 5"),
        Parameter("input_power", "mean input", "W", 1.1e-3, 1e-3, 1.2e-3, 5e-5, "exercise 5"),
        Parameter("harvest", "least mean output", "W", 4.6e-4, 4.5e-4, 4.8e-4, 5e-6, "exercise 5"),
        Parameter("gain", "channel power gain h", "", 1e-3, 9.6e-4, 1.04e-3, 2e-5, "exercise 6"),
        Parameter("energy", "required energy Q", "J", 4.6e-4, 4.4e-4, 5e-4, 1e-5, "exercise 6"),
        Parameter("carrier_limit", "most P_EH", "W", 0.85, 0.82, 0.9, 0.01, "exercise 6"),
    ],
    retired=RETIRED,
    former=dict.fromkeys(
        (1, 2), ("power_for_gain", "papr", "gaussian_mean", "net_energy", "mix", "design")
    ),
    exercises=[
        FunctionExercise(
            name="power_for_gain",
            title="When are tones worth it?",
            hints=(
                "Write $z_N = g\\,z_1$, and divide both sides by $r_aP_{\\rm in}$. What is left "
                "is linear in $P_{\\rm in}$.",
                "Solve $k_2 + 1.5k_4r_aP_{\\rm in}\\,\\mathbb{E}|s|^4 = "
                "g\\,(k_2 + 1.5k_4r_aP_{\\rm in})$ for $P_{\\rm in}$.",
            ),
            cases=_gain_cases,
            reference=_power_for_gain,
            rtol=ROUNDING,
            mistakes={
                "The factor 1.5 is missing.": lambda n, g: 1.5 * _power_for_gain(n, g),
                "One factor of r_a is missing: the second term has r_a².": (
                    lambda n, g: RESISTANCE * _power_for_gain(n, g)
                ),
                "The single tone has a fourth-order term too, with E|s|⁴ = 1.": (
                    lambda n, g: _crossing(_fourth_moment(n) + g, g)
                ),
                "The ratio g multiplies both terms of the single tone's z.": (
                    lambda n, g: _crossing(_fourth_moment(n) + g - 1, g)
                ),
                "N is the peak-to-average ratio. The model needs E|s|⁴.": _crossing,
                "That is in dBm. Give it in watts.": (
                    lambda n, g: 10 * np.log10(1e3 * _power_for_gain(n, g))
                ),
            },
        ),
        FunctionExercise(
            name="both_limits",
            title="One signal, slow and fast",
            hints=(
                "How many different output voltages are there in each limit?",
                "For a slow envelope, solve the balance at DC for each amplitude, and average "
                "$V_o^2/R_L$. For a fast one, solve it once, with the mean of "
                "`diode.current(np.outer(amplitudes, cosines) - vo)`.",
            ),
            cases=_envelope_cases,
            reference=_both_limits,
            rtol=ROUNDING,
            may_use=("Diode",),
            mistakes={
                "The two are swapped: the slow envelope comes first.": (
                    lambda v, r, d: _both_limits(v, r, d)[::-1]
                ),
                "For the slow envelope, average the powers, and not the voltages.": (
                    lambda v, r, d: (np.mean(_slow_volts(v, r, d)) ** 2 / r, _fast(v, r, d))
                ),
                "A fast envelope is not a carrier of the same power. The diode sees each peak.": (
                    lambda v, r, d: (_slow(v, r, d), _fast(np.sqrt(np.mean(v**2)), r, d))
                ),
                "With a fast envelope, the weak part of the signal counts in the mean too.": (
                    lambda v, r, d: (_slow(v, r, d), _fast(v.max(), r, d))
                ),
            },
        ),
        FunctionExercise(
            name="gaussian_mean",
            title="Gaussian symbols on a threshold circuit",
            hints=(
                "The curve is one ramp of slope $\\zeta$ that starts at $P_{\\rm on}$, less "
                "another that starts at the knee. Where is the knee now?",
                "A ramp $\\max(0, uP_{\\rm in} - c)$ has the mean $P_{\\rm in}e^{-c/P_{\\rm in}}$. "
                "The knee is at $P_{\\rm on} + P_s/\\zeta$. Handle an input of 0 separately.",
            ),
            cases=_mean_cases,
            reference=_gaussian_mean,
            rtol=ROUNDING,
            mistakes={
                "That is the output at the mean input. Find the mean of the outputs.": (
                    lambda mean, zeta, most, on: Threshold(zeta, most, on)(mean)
                ),
                "The turn-on power is left out.": (
                    lambda mean, zeta, most, _: _gaussian_mean(mean, zeta, most, 0)
                ),
                "The ceiling is left out.": (
                    lambda mean, zeta, _, on: _gaussian_mean(mean, zeta, np.inf, on)
                ),
                "The turn-on power is taken from the mean. It applies to each symbol.": (
                    lambda mean, zeta, most, on: _gaussian_mean(max(mean - on, 0), zeta, most, 0)
                ),
                "The knee is not at P_s/ζ. The turn-on power moves it to the right.": (
                    lambda mean, zeta, most, on: _gaussian_mean(mean, zeta, most - zeta * on, on)
                ),
                "P_s is an output. The input must rise by P_s/ζ to reach it.": (
                    lambda mean, zeta, most, on: _gaussian_mean(mean, zeta, zeta * most, on)
                ),
            },
        ),
        FunctionExercise(
            name="net_energy",
            title="What a schedule really delivers",
            hints=(
                "Find each phase's net power first. Only one of the two has a varying envelope, "
                "and only that one pays for the decoder.",
                "The first phase gives `circuit(h * p_eh)`. The second gives your `gaussian_mean` "
                "at $\\rho hP_{\\rm ID}$, less $P_c$. Weight them by their lengths in seconds.",
            ),
            cases=_schedule_cases,
            reference=_net_energy(),
            rtol=ROUNDING,
            may_use=["harvester"],
            mistakes={
                "That assumes a constant envelope. The second phase carries Gaussian symbols.": (
                    _net_energy(symbols=_steady)
                ),
                "The first phase is a plain carrier, and not Gaussian symbols.": (
                    _net_energy(carrier=_varying)
                ),
                "The decoder's power is left out.": _net_energy(decoder_on=lambda _: 0),
                "The decoder is on only in the second phase.": _net_energy(decoder_on=lambda _: 1),
                "The split is left out. The harvester gets only the share ρ while decoding.": (
                    lambda alpha, _, *rest: _net_energy()(alpha, 1, *rest)
                ),
                "That is a mean power. Multiply it by the block's length.": (
                    lambda *case: _net_energy()(*case[:4], replace(case[4], duration=1), case[5])
                ),
            },
        ),
        NumberExercise(
            name="mix",
            title="Two constellations in one block",
            hints=(
                "Plot the four constellations, with harvest across and rate upwards. A mix of two "
                "lies on the straight line between them. Which line is highest at your target?",
                "For harvests $e_1 > q > e_2$, the second constellation can have the share "
                "$(e_1 - q)/(e_1 - e_2)$. Try each pair that has one on each side of the target.",
            ),
            reference=_mix,
            rtol=2 * ROUNDING,
            mistakes={
                "That is the share of the constellation with the lower rate.": (
                    lambda given: (1 - _mix(given)[0], _mix(given)[1])
                ),
                "The two are swapped: the share comes first.": lambda given: _mix(given)[::-1],
                "The SNR went in as dB. `mutual_information` takes a plain ratio.": (
                    lambda given: _mix(given, snr=given.snr_db)
                ),
                "That mixes 16PSK with 16QAM. Another pair gives a higher rate.": (
                    lambda given: _mix(given, qam="16QAM")
                ),
                "That mixes QPSK with 16QAM. Another pair gives a higher rate.": (
                    lambda given: _mix(given, psk="QPSK", qam="16QAM")
                ),
                "That mixes QPSK with 64QAM. Another pair gives a higher rate.": (
                    lambda given: _mix(given, psk="QPSK")
                ),
            },
        ),
        DesignExercise(
            name="design",
            title="A schedule that keeps its promise",
            hints=(
                "Fix $\\alpha$. How strong should the carrier be? What does that leave for "
                "$P_{\\rm ID}$? And which $\\rho$ is then best?",
                "Send the carrier at its limit, and give the rest of the budget to "
                "$P_{\\rm ID}$. For each $\\alpha$ on a grid, find the least $\\rho$ at which your "
                "`net_energy` reaches $Q$, if there is one. Keep the highest rate.",
            ),
            judge=_judge_design,
            form="four numbers, (alpha, rho, p_eh, p_id)",
        ),
    ],
)
