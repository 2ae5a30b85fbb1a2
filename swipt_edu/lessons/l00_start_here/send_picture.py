"""Lesson 00: a picture, sent bit by bit to a receiver with no battery."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Polygon
from PIL import Image

import swipt_edu as sw
from swipt_edu import plots
from swipt_edu.lessons.l00_start_here.pictures import HEIGHT, Pixels, read_picture
from swipt_edu.plots import COLOURS
from swipt_edu.simulation.transmission import Transmission
from swipt_edu.widgets.controls import Choice, Count, Slider
from swipt_edu.widgets.explorer import Explorer
from swipt_edu.widgets.file_controls import Upload
from swipt_edu.widgets.reading import Reading

LINK, CIRCUIT = sw.paper_setting()
STORE = sw.Store(47e-6, on_voltage=1.2, off_voltage=0.6, max_voltage=10)
BITS = {"QPSK": 2, "8PSK": 3, "16QAM": 4, "64QAM": 6}
MISSING = 34  # the grey of a pixel that was lost
ONE_PIXEL = b"GIF87a\1\0\1\0\x80\0\0\0\x72\xb2\0\0\0,\0\0\0\0\1\0\1\0\0\2\2D\1\0;"


def send(
    pixels: Pixels, rho: float, circuits: int = 3, modulation: str = "8PSK"
) -> tuple[Pixels, Transmission]:
    """What arrives in one second. A symbol carries one pixel's red, green or blue.

    So each modulation sends as many symbols, and one with more points has more shades.
    """
    bits = BITS[modulation]
    brightest, places = 2**bits - 1, np.arange(bits, dtype=np.uint8)[::-1]
    shades = np.round(pixels.ravel() * np.float32(brightest / 255)).astype(np.uint8)
    message = np.packbits(np.column_stack([(shades >> place) & 1 for place in places])).tobytes()
    options: dict[str, Any] = {"store": STORE, "voltage": STORE.on_voltage, "rng": 0}
    run = sw.simulate(
        LINK, CIRCUIT, LINK.power, rho, circuits, modulation=modulation, message=message, **options
    )
    decoded = np.unpackbits(np.frombuffer(run.message, np.uint8)).reshape(-1, bits)
    arrived: Any = sum(decoded[:, k] << place for k, place in enumerate(places))
    shown = np.round(arrived * np.float32(255 / brightest)).astype(np.uint8).reshape(pixels.shape)
    first_bits = 3 * bits * np.arange(shown.size // 3).reshape(pixels.shape[:2])
    shown[~(run.heard[first_bits // 8] & run.heard[(first_bits + 3 * bits - 1) // 8])] = MISSING
    return shown, run


class QuickImage(AxesImage):
    """Fills its panel. Pillow scales it for the screen, where Matplotlib would lag."""

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        if unsampled:  # for a PDF or an SVG
            return super().make_image(renderer, magnification, unsampled)
        left, bottom, width, height = map(round, self.axes.bbox.bounds)
        small = Image.fromarray(np.asarray(self.get_array())[::-1]).convert("RGBA")
        return np.array(small.resize((width, height), Image.Resampling.NEAREST)), left, bottom, None


class SendPicture(Explorer):
    """A picture sent bit by bit to a receiver that runs on the same signal.

    Notes
    -----
    Each move runs `simulate` in the paper's setting, for one second. The decoder runs from 47 µF:
    it starts at 1.2 V, and browns out at 0.6 V. A symbol carries one pixel's red, green or blue.

    Examples
    --------
    >>> print(round(SendPicture(rho=0.5).numbers["energy"], 2))
    0.76
    """

    title = "Send a picture"
    alt = (
        "Left: received symbols in clouds round the points that were sent. Middle: the received "
        "picture. Right: the store's voltage as each row arrives. A large split gives a noisy "
        "picture and a high voltage. A very small one leaves rows missing."
    )

    rho = Slider("Split ρ, the share to the harvester", 0, 0.99, step=0.01, value=0.2)
    circuits = Count("Harvesting circuits M", 1, 3, value=3)
    modulation = Choice(
        "Constellation",
        {name: f"{name}: {bits} bits a symbol" for name, bits in BITS.items()},
        value="8PSK",
    )
    picture = Upload("Your own picture", accept="image/*", examples=[("blue.gif", ONE_PIXEL)])

    def backdrop(self) -> Figure:
        figure, (symbols, picture, store) = plots.new_figure(3, width_ratios=(1, 1.85, 0.85))
        symbols.set(xlim=(-1.7, 1.7), ylim=(-1.7, 1.7), xticks=[], yticks=[], aspect="equal")
        symbols.set(title="What the decoder hears", xlabel="+ sent     • received")
        symbols.spines[:].set(visible=True, color=COLOURS["grey"])
        picture.set(xlim=(0, 1), ylim=(1, 0), title="The picture that arrives")
        picture.set_axis_off()
        store.set(xlim=(0, 9), ylim=(1, 0), xticks=[0, 3, 6, 9], yticks=[0, 0.5, 1])
        store.set(title="The store", xlabel="Voltage (V)", ylabel="Time (s), as the rows arrive")
        store.yaxis.set(label_position="right", ticks_position="right")
        store.spines["right"].set_visible(True)
        return figure

    def draw(self) -> dict[str, Reading]:
        symbols, picture, store = self.axes
        shown, run = send(read_picture(self.picture), self.rho, self.circuits, self.modulation)
        picture.add_image(
            QuickImage(picture, data=shown, extent=(0, 1, 1, 0), interpolation="none")
        )

        sent = sw.signals.constellation(self.modulation)
        heard, blue = run.samples, COLOURS["blue"]
        symbols.plot(heard.real, heard.imag, ".", ms=4, mew=0, color=blue, label="received")
        symbols.plot(sent.real, sent.imag, "k+", ms=6, mew=1.3, label="sent")

        volts, times = run.voltages[::4], run.times[::4]
        outline = np.column_stack([np.r_[0, volts, 0], np.r_[0, times, 1]])
        store.add_artist(Polygon(outline, color=COLOURS["energy"], linewidth=0, label="_charge"))
        store.plot(volts, times, color=COLOURS["ink"], linewidth=1.2, label="voltage")
        strongest = self.rho * LINK.gain * LINK.power * max(abs(sent)) ** 2
        if run.lost:
            words = "The decoder\nruns out of\nenergy, and\nrows are lost."
            store.text(5.2, 0.5, words, ha="center", va="center")
        elif strongest > 1.001 * self.circuits * CIRCUIT.saturation:
            store.text(8.8, 0.02, "The circuits\nreach their\nlimit.", ha="right", va="top")
        lost = round(HEIGHT * float(run.lost / (run.bits + run.lost)))
        return {
            "wrong": Reading("Wrong bits", 100 * run.bit_error_rate, "%", ".2f"),
            "lost": Reading("Rows lost", lost, f"of {HEIGHT}", "d"),
            "energy": Reading("Energy gained", run.harvested * 1e3, "mJ", ".2f"),
            "voltage": Reading("Final voltage", float(run.voltages[-1]), "V", ".1f"),
        }
