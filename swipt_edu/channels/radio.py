"""A link from metres, hertz and a limit on what may be radiated."""

from __future__ import annotations

from numpy.typing import ArrayLike

from swipt_edu._base import units, validate
from swipt_edu.channels.link import Link
from swipt_edu.channels.path_loss import path_gain

THERMAL_NOISE = 1.380649e-23 * 290  # kT, in W/Hz


def radio_link(
    distance: ArrayLike,
    frequency: ArrayLike = 915e6,
    eirp: ArrayLike = 4,
    receive_gain: ArrayLike = 1.64,
    *,
    exponent: ArrayLike = 2,
    bandwidth: ArrayLike = 1e6,
    noise_figure_db: ArrayLike = 10,
    decoder_power: ArrayLike = 50e-6,
    duration: ArrayLike = 1,
) -> Link:
    """The link from a transmitter at a limit on EIRP to a receiver at a distance.

    Parameters
    ----------
    distance : array_like
        In m.
    frequency : array_like, default 915e6
        In Hz.
    eirp : array_like, default 4
        The transmit power times its antenna's gain, in W. The default is the limit at 915 MHz in
        the United States.
    receive_gain : array_like, default 1.64
        As a ratio. The default is a dipole's.
    exponent : array_like, default 2
        The path-loss exponent beyond 1 m.
    bandwidth : array_like, default 1e6
        B, in Hz.
    noise_figure_db : array_like, default 10
        The decoder's noise figure, in dB, above 0.
    decoder_power : array_like, default 50e-6
        What the decoder consumes while it is on, in W.
    duration : array_like, default 1
        The block length, in s.

    Returns
    -------
    Link
        Its `power` and `peak_power` are both the EIRP, so its `gain` leaves out the transmit
        antenna. To allow bursts up to the limit, lower the mean: `replace(link, power=1)`.

    Notes
    -----
    The antenna's noise is kTB at 290 K. A decoder with the noise factor F adds (F − 1)·kTB after
    the splitter.

    Examples
    --------
    >>> link = radio_link(5)
    >>> round(link.gain * link.power * 1e6, 1), link.peak_power
    (178.4, 4.0)
    """
    radiated = units.watts("eirp", eirp, strict=True, if_zero=units.IN_DBM)
    hertz = validate.within("bandwidth", bandwidth, strict=True)
    figure = validate.within(
        "noise_figure_db", noise_figure_db, 0, 150, strict=True, if_large="Is that a ratio?"
    )
    validate.common_shape(bandwidth=hertz, noise_figure_db=figure)
    thermal = THERMAL_NOISE * hertz
    return Link(
        path_gain(distance, frequency, receive_gain=receive_gain, exponent=exponent),
        radiated,
        thermal,
        thermal * (units.db_to_linear(figure) - 1),
        validate.real("decoder_power", decoder_power),
        validate.real("duration", duration),
        peak_power=radiated,
    )
