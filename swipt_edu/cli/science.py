"""The commands `solve`, `figure` and `fit`."""

import csv
import dataclasses
import io
import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from swipt_edu._base.files import replacing, write_whole
from swipt_edu.cli import launch
from swipt_edu.cli import own_circuit as own
from swipt_edu.cli.quantities import parse_quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from swipt_edu.channels.link import Link
    from swipt_edu.harvesters.interface import Harvester
    from swipt_edu.splitting.best_schedule import BestSchedule
    from swipt_edu.splitting.optimum import Solution

PICTURES = (".png", ".pdf", ".svg")
MOST_DRAWS = 20_000_000


def _print_table(rows: list[tuple[str, ...]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _require_picture(out: Path) -> None:
    if out.suffix.lower() not in PICTURES:
        raise ValueError(f"--out is {out}: end its name in {', '.join(PICTURES)}.")


def _save(figure: "Figure", out: Path) -> None:
    with replacing(out) as draft:
        figure.savefig(draft, format=out.suffix[1:].lower(), dpi=300)
    print(f"Wrote {out}")


def _for_json(value: Any) -> Any:
    if getattr(value, "ndim", 0):
        return list(map(_for_json, value.tolist()))
    return value if math.isfinite(value) else None


def _described(link: "Link") -> str:
    """A measured circuit may be far from the paper's link, which the options default to."""
    from swipt_edu._base.tables import table_rows

    return ", ".join(f"--{name.replace('_', '-')} {text}" for name, _, text in table_rows(link))


def solve(
    energy: Annotated[
        str, typer.Option(metavar="Q", help="Net energy for a block, such as 0.7mJ.")
    ],
    circuits: Annotated[int, typer.Option(metavar="M", help="Harvesting circuits.")] = 1,
    scheme: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="joint, time_switching, static_splitting, on_off or time_switching_fixed_power.",
        ),
    ] = "joint",
    gain: own.Gain = "-30dB",
    power: own.Power = "2W",
    antenna_noise: own.AntennaNoise = "20uW",
    conversion_noise: own.ConversionNoise = "20uW",
    decoder_power: own.DecoderPower = "0.24mW",
    duration: own.Duration = "1s",
    efficiency: Annotated[float, own.valued("A circuit's slope, up to 1.")] = 1.0,
    saturation: Annotated[str, own.valued("A circuit's ceiling.")] = "0.8mW",
    linear: Annotated[bool, typer.Option("--linear", help="A harvester with no ceiling.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
    curve: own.CurveFile = None,
    model: own.Model = None,
    peak_power: own.PeakPower = None,
    input_unit: own.InputUnit = None,
    output_unit: own.OutputUnit = None,
    series: own.Series = None,
    columns: own.Columns = None,
    load: own.Load = None,
) -> None:
    """Find one optimum. The defaults are the paper's setting at the mean gain."""
    import swipt_edu as sw
    from swipt_edu._base.tables import table_rows, with_unit

    target = parse_quantity("--energy", energy, "J")
    link = own.link_of(gain, power, antenna_noise, conversion_noise, decoder_power, duration)
    ceiling, peak = parse_quantity("--saturation", saturation, "W"), own.peak_of(peak_power)
    measured = own.circuit_of(curve, model, input_unit, output_unit, series, columns, load)
    harvester: Harvester = sw.Linear(efficiency) if linear else sw.Saturating(efficiency, ceiling)
    best: Solution | BestSchedule
    if measured is None:
        best = sw.solve(link, harvester, target, circuits, scheme, peak)
    elif harvester != sw.paper_setting()[1]:
        raise ValueError(
            "--curve gives the circuit: leave out --efficiency, --saturation and --linear."
        )
    else:
        harvester, origin = measured
        print(f"Circuit: {origin}.\nLink: {_described(link)}.", file=sys.stderr)
        best = sw.best_schedule(link, harvester, target, circuits, peak, scheme)

    most = float(sw.max_energy(link, harvester, circuits, peak, scheme=scheme))
    if as_json:
        fields = dataclasses.asdict(best) | {"max_energy": most}
        print(json.dumps({name: _for_json(value) for name, value in fields.items()}))
    elif best.feasible:
        _print_table(list(table_rows(best)))
    else:
        needed = circuits
        if harvester._slope_and_ceiling() and sw.max_energy(link, harvester, 1e15, peak) >= target:
            needed = int(sw.circuits_needed(link, harvester, target))
        reach = (
            f"at most {with_unit(most, 'J')}"
            if most >= 0
            else "nothing: the decoder consumes too much"
        )
        cure = f" Try --circuits {needed}." if needed > circuits else ""
        print(f"Infeasible: you asked for {with_unit(target, 'J')}, and it can give {reach}.{cure}")


def figure(
    out: Annotated[Path, typer.Option(metavar="F", help="A .png, .pdf or .svg file.")],
    csv_file: Annotated[
        Path | None, typer.Option("--csv", metavar="F", help="The numbers too.")
    ] = None,
    draws: Annotated[
        int, typer.Option(metavar="N", min=1, max=MOST_DRAWS, help="Channel draws.")
    ] = 10_000,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="For the draws.")] = 0,
    outage: Annotated[
        bool,
        typer.Option("--outage", help="Ask every draw for the same energy; a miss has rate 0."),
    ] = False,
    fixed_hardware: Annotated[
        bool, typer.Option("--fixed-hardware", help="Keep the receiver of 2 W as P changes.")
    ] = False,
    width: Annotated[str, own.valued("slide; or column or page, for an IEEE paper.")] = "slide",
    curve: own.CurveFile = None,
    model: own.Model = None,
    peak_power: own.PeakPower = None,
    input_unit: own.InputUnit = None,
    output_unit: own.OutputUnit = None,
    series: own.Series = None,
    columns: own.Columns = None,
    load: own.Load = None,
    gain: own.Gain = "-30dB",
    power: own.Power = "2W",
    antenna_noise: own.AntennaNoise = "20uW",
    conversion_noise: own.ConversionNoise = "20uW",
    decoder_power: own.DecoderPower = "0.24mW",
    duration: own.Duration = "1s",
) -> None:
    """Draw the paper's Figure 1: eight rate-energy curves over Rician fading, for any circuit."""
    _require_picture(out)
    import swipt_edu as sw
    from swipt_edu._base import validate
    from swipt_edu.plots.figure1 import cases_around, figure1, figure1_curves
    from swipt_edu.plots.style import PAPER_WIDTHS
    from swipt_edu.splitting.setting import PAPER_K_FACTOR
    from swipt_edu.splitting.system import System

    validate.one_of("--width", width, ("slide", *PAPER_WIDTHS))
    link = own.link_of(gain, power, antenna_noise, conversion_noise, decoder_power, duration)
    measured = own.circuit_of(curve, model, input_unit, output_unit, series, columns, load)
    paper_link, paper_circuit = sw.paper_setting()
    harvester, origin = measured or (paper_circuit, "the circuit of Kang, Kim and Kim")
    system: System | None = System.checked(link, harvester, 1, own.peak_of(peak_power))
    heading = f"Rate against energy, for {origin}"
    if measured or peak_power or _described(link) != _described(paper_link):
        print(f"Circuit: {origin}.\nLink: {_described(link)}.")
        hardware = f"peak power {peak_power}" if peak_power else "no peak limit"
    else:
        system, heading = None, "Rate against energy, in the setting of Kang, Kim and Kim"
        hardware = (
            "hardware fixed at its 2 W values" if fixed_hardware else "hardware scales with P"
        )

    launch.compile_core()
    rule, cases = "outage" if outage else "fraction", cases_around(float(link.power))
    gains = sw.rician_gains(draws, float(link.gain), PAPER_K_FACTOR, seed)
    curves = []
    for done, case in enumerate(cases, 1):
        curves += figure1_curves(gains, rule, fixed_hardware, [case], system)
        if draws > 200_000:
            print(f"Solved {2 * done} of {2 * len(cases)} curves", flush=True)
    asked = "an outage counts as rate 0" if outage else "the same share of each draw's maximum"
    small_print = f"{draws:,} Rician draws; {asked}; {hardware}"
    _save(figure1(curves, rule, heading, small_print, width), out)
    if csv_file:
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(["power_W", "circuits", "scheme", "energy_J", "rate"])
        for each in curves:
            for point in zip(each.energy.tolist(), each.rate.tolist(), strict=True):
                writer.writerow([each.power, each.circuits, each.scheme, *point])
        write_whole(csv_file, text.getvalue())
        print(f"Wrote {csv_file}")


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A curve: CSV, text or .xlsx.")],
    out: Annotated[
        Path | None, typer.Option(metavar="F", help="The plot. Default: FILE-fit.png, here.")
    ] = None,
    input_unit: own.InputUnit = None,
    output_unit: own.OutputUnit = None,
    series: own.Series = None,
    columns: own.Columns = None,
    load: own.Load = None,
) -> None:
    """Fit the circuit models to a measured curve, and plot them."""
    out = out or Path(f"{file.stem}-fit.png")
    _require_picture(out)
    import swipt_edu as sw
    from swipt_edu._base.tables import table_rows, with_unit
    from swipt_edu.harvesters.fitting import MODELS
    from swipt_edu.plots.fits import fits_figure

    curve = own.read(file, input_unit, output_unit, series, columns, load)
    points = curve.input_power
    fits = {name: sw.fit(curve, name) for name in MODELS if len(MODELS[name].watts) <= points.size}
    print(f"Read {curve.source}")
    print(f"{points.size} points, from {with_unit(points[0], 'W')} to {with_unit(points[-1], 'W')}")
    rows: list[tuple[str, ...]] = [("model", "RMS error", "relative RMS", "parameters")]
    for name, result in fits.items():
        parameters = ", ".join(f"{key} {text}" for key, _, text in table_rows(result.harvester))
        rms = with_unit(result.rms, "W", 3)
        rows.append((name, rms, f"{result.relative_rms:.1%}", parameters))
    _print_table(rows)
    _save(fits_figure(curve, {name: result.harvester for name, result in fits.items()}), out)
