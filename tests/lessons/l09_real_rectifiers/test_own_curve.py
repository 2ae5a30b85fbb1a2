import io
import math
import random
import re
from functools import lru_cache

import openpyxl
import pytest

from swipt_edu.lessons.l09_real_rectifiers import own_curve
from swipt_edu.lessons.l09_real_rectifiers.own_design import report_design
from swipt_edu.widgets import OwnCurve
from swipt_edu.widgets.view import _readout

pytestmark = pytest.mark.filterwarnings("error")
BARE = "-10, 20\n-5, 40\n0, 50\n5, 25"
HEADED = f"Pin (dBm), Efficiency (%)\n{BARE}"


def words_on(explorer):
    figure = explorer._live.figure
    texts = [*figure.texts, *(text for axes in figure.axes for text in axes.texts)]
    return " ".join(" ".join(text.get_text() for text in texts).split())


@pytest.mark.parametrize(
    ("shipped", "marker", "credit", "level", "efficiency", "saturating"),
    [
        ("wang_negra_2013", 0, "Clerckx", -10, 38, 69.5 / 38),
        ("wang_negra_2013", 100, "Wang and Negra", 15, 32.9, 10.32 / 10.4),
        ("guo_zhu_2012", 0, "Boshkovska", 7, 64.2, 78 / 64.2),
        ("guo_zhu_2012", 100, "Guo and Zhu", 18.45, 34, 23.76 / 23.8),
    ],
)
def test_published_curves(shipped, marker, credit, level, efficiency, saturating):
    explorer = OwnCurve(shipped=shipped, marker=marker)
    got = [explorer.numbers[name] for name in ("level", "efficiency", "saturating")]
    assert got == pytest.approx([level, efficiency, 100 * (saturating - 1)], abs=0.1)
    assert credit in words_on(explorer)


def test_recovers_a_threshold_circuit_exactly():
    rows = [f"{mw} {min(0.5 * (mw - 1), 3)}" for mw in range(2, 12)]
    numbers = OwnCurve(pasted="\n".join(rows), input_unit="mW", output_unit="mW").numbers
    assert numbers["threshold"] == pytest.approx(0, abs=1e-3)
    assert numbers["saturating"] > 50


@pytest.mark.parametrize(
    ("text", "asked", "cure", "efficiency"),
    [
        (BARE, "Set Input unit", {"input_unit": "dBm", "output_unit": "%"}, 20),
        ("Pin (mW),Vout (V)\n1,1\n2,1.5\n4,2", "Set Load in ohms", {"load": "2e3"}, 50),
        (
            "freq_mhz,pin_dbm,eff_percent\n868,0,30\n868,1,31\n868,2,32\n"
            "915,0,40\n915,1,41\n915,2,42",
            "Set Series to one of '868', '915'",
            {"series": "'915'"},
            40,
        ),
        (
            "a,b,c\n1,9,30\n2,7,40\n3,8,45",
            "Set Columns to",
            {"columns": "0, c", "input_unit": "mW", "output_unit": "%"},
            30,
        ),
    ],
)
def test_the_read_out_names_the_box_that_settles_an_error(text, asked, cure, efficiency):
    explorer = OwnCurve(pasted=text)
    assert asked in explorer.numbers["problem"]
    assert asked not in words_on(explorer)
    assert asked in explorer.numbers["problem"]
    explorer.set(**cure)
    assert explorer.numbers["efficiency"] == pytest.approx(efficiency)


@pytest.mark.parametrize(
    "settings",
    [
        {"upload": ("empty.csv", b"")},
        {"upload": ("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(range(256)))},
        {"upload": ("cut short.xlsx", b"PK\x03\x04 and no more")},
        {"upload": (r"$\costs$.csv", b"words")},
        {"upload": ("huge.csv", b"1,2\n" * 2_000_000)},
        {"pasted": "P"},
        {"pasted": "Pin (mW), Pout (mW)\n1, 0.5\n2, 1"},
        {"pasted": "Pin (mW), Pout (mW)\n1, 0\n2, 0\n3, 0"},
        {"pasted": HEADED, "load": "1k"},
        {"pasted": HEADED, "load": "-5"},
        {"pasted": HEADED, "columns": "7"},
        {"pasted": HEADED, "series": "x" * 5000},
    ],
    ids=lambda settings: str(settings)[:50],
)
def test_bad_data_give_a_notice(settings):
    explorer = OwnCurve(**settings)
    assert explorer.numbers["problem"]
    assert len(words_on(explorer)) > 10


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        (f"{HEADED}\n10, NaN", "left out"),
        ("Pin (mW), Pout (mW)\n1, 2\n2, 3\n3, 4", "more than it takes in"),
    ],
)
def test_warnings_stay_on_the_plot(text, caution):
    explorer = OwnCurve(pasted=text)
    explorer.set(marker=100)
    assert caution in words_on(explorer)
    assert caution in explorer.numbers["caution"]


def test_points_of_zero_have_no_relative_error():
    explorer = OwnCurve(pasted="Pin (mW), Pout (mW)\n0, 0\n1, 0\n2, 0.5\n3, 1\n4, 1")
    assert explorer.numbers["level"] == 0
    assert str(explorer._readings["saturating"]) == "–"


def test_the_newest_source_is_used():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (("Pin (mW)", "Pout (mW)"), (1, 0.3), (2, 1), (3, 1.5)):
        book.active.append(row)
    book.save(file)
    explorer = OwnCurve()
    for settings, points in (
        ({"pasted": HEADED}, 4),
        ({"upload": ("bench.xlsx", file.getvalue())}, 3),
        ({"pasted": HEADED}, 4),
        ({"shipped": "guo_zhu_2012"}, 14),
    ):
        explorer.set(**settings)
        assert explorer.numbers["points"] == points


def test_the_marker_fits_nothing_again(monkeypatch):
    explorer = OwnCurve(pasted=HEADED)
    monkeypatch.setattr("swipt_edu.fit", None)
    explorer.set(marker=100)
    assert explorer.numbers["efficiency"] == pytest.approx(25)


def test_hands_its_curve_on_or_says_what_is_missing():
    explorer = OwnCurve(pasted=HEADED)
    assert explorer.curve([1e-4, 1e-3]) == pytest.approx([0.2e-4, 0.5e-3])
    explorer.set(pasted=BARE)
    with pytest.raises(ValueError, match=r"no curve yet.*Input unit"):
        _ = explorer.curve


VOLTS = "Pin (mW),Vout (V)\n1,1.1\n2,1.6\n4,2.3\n6,2.5"


@pytest.mark.parametrize("source", ["upload", "pasted"])
def test_new_data_clear_the_boxes_of_the_last(source):
    explorer = OwnCurve(upload=("first.csv", VOLTS.encode()))
    explorer.set(load="4700", columns="0, 1", input_unit="mW", output_unit="V")
    assert explorer.numbers["load"] == "4700 Ω"
    second = f"Load = 2.2 kOhm\n{VOLTS}"
    explorer.set(**{source: ("second.csv", second.encode()) if source == "upload" else second})
    assert explorer.numbers["efficiency"] == pytest.approx(100 * 1.1**2 / 2200 / 1e-3)
    assert explorer.numbers["load"] == "2200 Ω"
    assert (explorer.load, explorer.columns, explorer.input_unit) == ("", "", "stated")


def test_settings_follow_their_data_through_any_sequence_of_actions(monkeypatch):
    """Each table is a straight line of its own, in volts, so a stale load shows in the result."""
    # The fits and the drawing take nearly all the time, and have no part in this.
    monkeypatch.setattr(own_curve, "FITTED", ())
    monkeypatch.setattr(own_curve, "_study", lru_cache(own_curve._study.__wrapped__))
    monkeypatch.setattr(OwnCurve, "_redraw", lambda _: None)
    rng, explorer = random.Random(0), OwnCurve()
    rows, load, source, gain = [], "", "", 0

    def show():
        text = "\n".join(["Pin (mW),Vout (V)", *(f"{mw},{(gain * mw) ** 0.5}" for mw in rows)])
        explorer.set(**{source: text if source == "pasted" else ("bench.csv", text.encode())})

    for action in rng.choices(["pasted", "upload", "add", "change", "empty", "load"], k=300):
        if action in ("pasted", "upload"):
            load = "" if rows else load
            rows, source, gain = [1, 2, 3, 4], action, rng.uniform(0.1, 0.9)
            show()
        elif action == "load":
            explorer.set(load=(load := rng.choice(["1000", "2200"])))
        elif action == "empty" and rows:
            explorer.set(**{source: "" if source == "pasted" else ()})
            rows, load = [], ""
        elif rows:
            rows = [*rows[action == "change" :], rows[-1] + 1]
            show()
        assert explorer.load == load
        if not rows:
            assert explorer.curve.input_power.size == 26
        elif load:
            assert explorer.curve.output_power == pytest.approx(
                [gain * mw / int(load) for mw in rows]
            )
        else:
            assert "Set Load" in explorer._current()
        assert str(explorer._current()) == str(OwnCurve(**explorer.settings)._current())


def test_says_how_to_keep_the_data_and_that_works(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    explorer = OwnCurve(load="4700")
    explorer.set(upload=("bench.csv", VOLTS.encode()))
    assert explorer.numbers["keep"].endswith("OwnCurve(upload='bench.csv', load='4700')")
    (tmp_path / "bench.csv").write_text(VOLTS, "utf-8")
    again = OwnCurve(upload="bench.csv", load="4700").numbers
    assert again["efficiency"] == pytest.approx(100 * 1.1**2 / 4700 / 1e-3)
    assert "keep" not in again


def test_the_fits_are_shown_as_a_table_and_saved_by_name():
    explorer = OwnCurve()
    assert '<th scope="row">saturating fit</th><td>+83 %</td><td>86 µW</td>' in _readout(
        explorer, ""
    )
    assert "Error at the marker, saturating fit (%)" in explorer._export("csv").decode()


def test_shows_the_fitted_parameters():
    rows = [f"{mw} {min(0.5 * (mw - 1), 3)}" for mw in range(2, 12)]
    numbers = OwnCurve(pasted="\n".join(rows), input_unit="mW", output_unit="mW").numbers
    assert numbers["threshold_fit"] == "ζ = 0.5, P_s = 3 mW, P_on = 1 mW"
    assert re.fullmatch(r"P_s = .* mW, a = .*/W, b = .* mW", numbers["logistic_fit"])


@pytest.mark.parametrize("name", ["low pass filter.csv", "pass load=5 input_unit.csv"])
def test_an_error_keeps_the_files_name(name):
    problem = OwnCurve(upload=(name, BARE.encode())).numbers["problem"]
    assert problem.startswith(f"Cannot read {name}: it does not state its units. Set Input unit")


def test_a_design_for_a_wrong_file_says_what_to_mend(capsys):
    report_design(OwnCurve(pasted="1 2\n3 4"), 1e-6, 1e-9)
    assert "Set Input unit" in capsys.readouterr().out


def test_a_design_says_what_it_assumed_and_when_that_does_not_suit_the_curve(capsys):
    faint = OwnCurve(pasted="Pin (dBm), Efficiency (%)\n-30, 5\n-20, 20\n-12, 40\n-6, 50").curve
    report_design(faint, 0.24e-3, 20e-6)
    said = capsys.readouterr().out
    assert "the decoder consumes 240 µW, and each noise is 20 µW" in said
    assert said.count("TAKE CARE") == 2
    report_design(faint, 1e-6, 1e-9)
    said = capsys.readouterr().out
    assert "TAKE CARE" not in said
    # No schedule beats the decoder that takes the whole signal, with both noises.
    rates = [float(rate) for rate in re.findall(r"([\d.]+) bit/s/Hz", said)]
    assert math.log2(1 + 10**-0.6 * 1e-3 / 4 / 2e-9) > rates[0] > rates[1] > rates[2] > 5
