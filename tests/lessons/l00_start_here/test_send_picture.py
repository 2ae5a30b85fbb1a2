import io
import re

import nbformat
import numpy as np
import pytest
from PIL import Image

from swipt_edu import catalogue, signals
from swipt_edu.lessons.l00_start_here.pictures import HEIGHT, WIDTH, bridge, read_picture
from swipt_edu.lessons.l00_start_here.send_picture import BITS, MISSING, send
from swipt_edu.publishing.colab import for_colab
from swipt_edu.widgets import SendPicture


def saved(picture, kind, **options):
    file = io.BytesIO()
    picture.save(file, kind, **options)
    return f"mine.{kind}", file.getvalue()


def halves(mode="L"):
    """Black on the left, and white on the right."""
    return Image.fromarray(np.repeat([[0] * 200 + [255] * 200], 300, 0).astype(np.uint8)).convert(
        mode
    )


@pytest.mark.parametrize("name", BITS)
def test_the_picture_has_the_wrong_bits_that_the_formula_gives(name):
    shown, _ = send(np.zeros((HEIGHT, WIDTH, 3), np.uint8), 0.95, 3, name)
    shades = np.round(shown / 255 * (2 ** BITS[name] - 1)).astype(int)
    snr = 0.05 * 2e-3 / (0.05 * 2e-5 + 2e-5)
    wrong = np.bitwise_count(shades).mean() / BITS[name]
    assert wrong == pytest.approx(signals.bit_error_rate(name, snr), rel=0.06)


def test_a_quiet_decoder_gets_the_picture_in_four_shades():
    shown, _ = send(bridge(), 0.2, 3, "QPSK")
    assert np.array_equal(shown, 85 * np.round(bridge() / 85))


def test_rows_go_missing_while_the_store_recharges():
    """At ρ = 0.06 it loses 0.12 mW while on, and gains as much while off."""
    turn = 47e-6 * (1.2**2 - 0.6**2) / 2 / 0.12e-3
    shown, _ = send(bridge(), 0.06)
    missing = (shown == MISSING).all(axis=2).ravel()
    changes = np.flatnonzero(np.diff(missing)) / missing.size
    assert changes == pytest.approx(turn * np.arange(1, 5), abs=2e-4)
    assert SendPicture(rho=0.06).numbers["lost"] == round(2 * turn * HEIGHT)


@pytest.mark.pixels
def test_the_read_out_and_the_picture_on_the_screen():
    explorer = SendPicture(rho=0.5, picture=saved(halves(), "PNG"))
    assert explorer.numbers["energy"] == pytest.approx(1 - 0.24)
    assert explorer.numbers["voltage"] == pytest.approx((1.2**2 + 2 * 0.76e-3 / 47e-6) ** 0.5)
    explorer.set(picture=saved(halves().rotate(90, expand=True).resize((400, 300)), "PNG"))
    pixels, panel = explorer._live.pixels()[::-1, :, 0], explorer.axes[1]
    for time, grey in ((0.25, 255), (0.75, 0)):
        x, y = panel.transData.transform((0.5, time)).astype(int)
        assert np.median(pixels[y - 9 : y + 9, x - 9 : x + 9]) == grey


@pytest.mark.parametrize(
    ("mode", "kind"),
    [
        ("RGB", "JPEG"),
        ("CMYK", "JPEG"),
        ("P", "GIF"),
        ("1", "BMP"),
        ("LA", "PNG"),
        ("RGB", "WEBP"),
        ("F", "TIFF"),
    ],
)
def test_each_kind_of_picture_is_read(mode, kind):
    pixels = read_picture(saved(halves(mode), kind))
    assert pixels[:, :90].max() < 8 < 247 < pixels[:, 102:].min()


def test_a_photo_is_turned_upright_and_deep_or_clear_pixels_keep_their_look():
    exif = Image.Exif()
    exif[0x0112] = 6  # The phone was held upright.
    upright = read_picture(saved(halves(), "JPEG", exif=exif))
    assert (upright[10, 96, 0], upright[130, 96, 0], upright[10, 10, 0]) == (0, 255, 255)
    deep = Image.fromarray(np.tile(np.linspace(0, 65535, 400).astype(np.uint16), (300, 1)))
    assert read_picture(saved(deep, "PNG"))[70, 96, 0] == pytest.approx(128, abs=2)
    assert read_picture(saved(Image.new("RGBA", (9, 9)), "PNG")).min() == 255
    assert read_picture(saved(Image.new("L", (5000, 1)), "PNG")).min() == 0


@pytest.mark.filterwarnings("error")
def test_a_bad_file_is_refused_and_the_last_picture_stays():
    explorer = SendPicture(picture=(good := saved(halves(), "PNG")))
    for upload, words in (
        (("notes.txt", b"Hello"), "notes.txt is damaged, or is not a picture"),
        (("empty.png", b""), "Save it as JPEG or PNG"),
        (("cut.png", good[1][:100]), "damaged"),
        (saved(Image.new("1", (10_000, 10_000)), "PNG"), "Save a smaller copy"),
    ):
        with pytest.raises(ValueError, match=words):
            explorer.set(picture=upload)
        assert explorer.picture == good


def test_the_lesson_opens_with_a_picture_and_this_explorer_on_colab_too():
    lesson = catalogue.find("notebooks", "00")
    cells = nbformat.read(lesson, 4).cells
    assert next(cell for cell in cells if cell.cell_type == "code").source.endswith("SendPicture()")
    (name,) = re.findall(r"!\[.+\]\((.+)\)", cells[0].source)
    assert f"notebooks/{name}" in catalogue.COMPANIONS
    assert "](data:image/png;base64,iVBOR" in for_colab(lesson, "https://example.org/a.whl")
