"""Lesson 09: a first design for the student's own curve, with all that it assumes."""

from dataclasses import replace

import swipt_edu as sw
from swipt_edu._base.tables import with_unit
from swipt_edu.lessons.l09_real_rectifiers.own_curve import OwnCurve

PEAK_POWER = 8.0  # W
SHARES = (0.25, 0.5, 0.75)  # of the energy from harvesting all the time at constant power


def report_design(own: OwnCurve | sw.Measured, decoder_power: float, noise: float) -> None:
    """Print the best schedules for three targets. `noise` is each of the two noises, in W."""
    try:
        curve = own.curve if isinstance(own, OwnCurve) else own
    except ValueError as reason:
        print(f"{reason}\nMend that in the explorer, and run this cell again.")
        return
    # The transmitter's peak just reaches the strongest point, so nothing rests on a guess past it.
    link = replace(
        sw.paper_setting()[0],
        gain=float(curve.input_power.max()) / PEAK_POWER,
        decoder_power=decoder_power,
        antenna_noise=noise,
        conversion_noise=noise,
    )
    received = float(link.gain * link.power)
    steady = float(curve(received))
    print(f"Your curve: {curve.source}")
    print(f"Assumed: a mean of {link.power:g} W is sent, with a peak of {PEAK_POWER:g} W.")
    print(f"Assumed: {with_unit(received, 'W', 3)} arrives, a quarter of your strongest input.")
    decoder, each = with_unit(decoder_power, "W", 3), with_unit(noise, "W", 3)
    print(f"Assumed: the decoder consumes {decoder}, and each noise is {each}.")
    if decoder_power > steady:
        print(
            f"TAKE CARE: that decoder needs more than the {with_unit(steady, 'W', 3)} that your "
            "circuit gives here, so it is mostly off.\n"
            "Set decoder_power to that of your own receiver."
        )
    if 2 * noise > received / 10:
        print("TAKE CARE: that noise holds the SNR below 10 dB. Set noise to your receiver's own.")
    most = float(sw.max_energy(link, curve, 1, PEAK_POWER))
    for share in SHARES:
        energy = share * (steady * float(link.duration) or most)
        best = sw.best_schedule(link, curve, energy, peak_power=PEAK_POWER)
        print(f"Q = {with_unit(energy, 'J', 3)}: {best.rate:.3f} bit/s/Hz")
        for time, power, split in zip(best.fractions, best.powers, best.splits, strict=True):
            print(f"    share {time:.3f}   power {power:.2f} W   split {split:.3f}")
