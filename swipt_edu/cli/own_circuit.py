"""The options that describe a link and a circuit, which several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from swipt_edu.cli.quantities import parse_quantity

if TYPE_CHECKING:
    from swipt_edu.channels.link import Link
    from swipt_edu.harvesters.interface import Harvester
    from swipt_edu.harvesters.measured import Measured


def valued(help_text: str) -> Any:
    return typer.Option(metavar="VALUE", help=help_text)


Gain = Annotated[str, valued("Channel gain h; over fading, its mean.")]
Power = Annotated[str, valued("Average transmit power P.")]
AntennaNoise = Annotated[str, valued("Noise before the splitter.")]
ConversionNoise = Annotated[str, valued("Noise after the splitter.")]
DecoderPower = Annotated[str, valued("What the decoder consumes.")]
Duration = Annotated[str, valued("Block length T.")]
PeakPower = Annotated[str | None, valued("The most that a symbol may send. Default: no limit.")]
CurveFile = Annotated[
    str | None,
    typer.Option("--curve", metavar="FILE", help="Your measured circuit, or a shipped one's name."),
]
Model = Annotated[
    str | None, valued("Fit this to --curve: linear, saturating, threshold or logistic.")
]
InputUnit = Annotated[str | None, valued("The curve's: W, mW, uW, nW, pW, dBm or dBW.")]
OutputUnit = Annotated[str | None, valued("One of those, or %, fraction, V or mV.")]
Series = Annotated[str | None, valued("Which sweep or sheet.")]
Columns = Annotated[str | None, valued("INPUT,OUTPUT: headings, or positions from 0.")]
Load = Annotated[float | None, valued("In ohms, for an output in volts.")]

_LINK_OPTIONS = {
    "--gain": "",
    "--power": "W",
    "--antenna-noise": "W",
    "--conversion-noise": "W",
    "--decoder-power": "W",
    "--duration": "s",
}


def link_of(*typed: str) -> "Link":
    from swipt_edu.channels.link import Link

    options = zip(_LINK_OPTIONS.items(), typed, strict=True)
    return Link(*(parse_quantity(option, text, unit) for (option, unit), text in options))


def peak_of(typed: str | None) -> float | None:
    return None if typed is None else parse_quantity("--peak-power", typed, "W")


def read(
    file: Path,
    input_unit: str | None,
    output_unit: str | None,
    series: str | None,
    columns: str | None,
    load: float | None,
) -> "Measured":
    from swipt_edu.harvesters.reading.curve import read_curve

    chosen = columns and [int(c) if c.strip().isdecimal() else c for c in columns.split(",")]
    try:
        return read_curve(file, input_unit, output_unit, series, chosen or None, load=load)
    except ValueError as error:
        raise ValueError(_as_options(str(error))) from None


def circuit_of(
    curve: str | None, model: str | None, *reading: Any
) -> "tuple[Harvester, str] | None":
    """The circuit that --curve names, and a line that says what it is."""
    from swipt_edu.harvesters.fitting import fit
    from swipt_edu.harvesters.shipped import CURVES

    if curve is None:
        if any(option is not None for option in (model, *reading)):
            raise ValueError("--model and the options for reading a file need --curve FILE.")
        return None
    shipped = curve in CURVES and not Path(curve).exists()
    points = CURVES[curve] if shipped else read(Path(curve), *reading)
    if model is None:
        return points, points.source
    return fit(points, model).harvester, f"a {model} fit to {points.source}"


def _as_options(message: str) -> str:
    """`read_curve` names its arguments. Here the cure is an option."""
    for argument, option in {
        "columns=(input, output)": "--columns INPUT,OUTPUT",
        "_unit='dBm'": "_unit dBm",
        "input_unit": "--input-unit",
        "output_unit": "--output-unit",
        "series=": "--series with",
        "load=": "--load",
    }.items():
        message = message.replace(argument, option)
    return message
