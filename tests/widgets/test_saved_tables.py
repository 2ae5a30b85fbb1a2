"""What a CSV must say where the picture cuts a value off, scales it, or names it on an axis."""

import numpy as np
import pytest

from swipt_edu import widgets
from tests.support.saved_table import saved_rows


def test_bars_keep_their_names_and_add_up():
    rows = saved_rows(widgets.PowerLedger(), "share")
    assert len({row["y"] for row in rows if row["y"][0].isalpha()}) == 6
    assert sum(float(row["x"]) for row in rows) == pytest.approx(100)
    promised, delivered = saved_rows(explorer := widgets.WrongModel(), "energy")
    assert (promised["x"], float(promised["y"]), delivered["x"]) == ("promised", 100, "delivered")
    assert float(delivered["y"]) == pytest.approx(100 * explorer.numbers["delivered"] / 0.3)
    assert any("NumPy" in row["y"] for row in saved_rows(widgets.SpeedRace(draws=1), "time"))
    floors = saved_rows(widgets.WaterLevel(), "floor σ²/h")
    assert [float(row["x"]) * float(row["y"]) for row in floors] == pytest.approx([2] * 4)


def test_a_value_that_is_cut_off_for_drawing_is_saved_whole():
    desk = widgets.DesignDesk()
    (outage,) = saved_rows(desk, "outage")
    assert (
        float(outage["x"])
        == pytest.approx(100 * desk.numbers["outage"])
        == pytest.approx(2525, abs=1)
    )
    store = widgets.StoreLevel(storage_uj=600, load_uw=20)
    assert float(saved_rows(store, "your store")[0]["y"]) == store.numbers["outage"] < 0.01
    race = widgets.SearchRace(evaluations=30)
    assert min(float(row["y"]) for row in saved_rows(race, "Newton (the core)")) < 1e-12


def test_a_level_a_histogram_and_the_shares_of_modes():
    rows = saved_rows(explorer := widgets.MeanChannel())
    (level,) = (row for row in rows if row["part"] == "panel 1" and not row["x"])
    assert float(level["y"]) == explorer.numbers["mean"]
    shares = [float(row["y"]) for row in rows if row["y_label"] == "Draws in the bin (%)"]
    assert 99 < sum(shares) <= 100

    beyond = widgets.BeyondLemma()
    parts = [saved_rows(beyond, f"to the {place}") for place in ("harvester", "decoder")]
    shares = np.array([float(row["width"]) for row in parts[0]])
    powers = sum(np.array([float(row["y"]) for row in part]) for part in parts)
    assert (shares.sum(), shares @ powers) == pytest.approx((1, 2), abs=1e-6)


@pytest.mark.parametrize(
    "name", ["RateEnergy", "OnOffBlock", "InfiniteBurst", "SplitBounds", "GaussianSchedule"]
)
def test_a_panel_saves_one_schedule_and_it_keeps_to_the_mean_power(name):
    rows = saved_rows(getattr(widgets, name)(), "transmit power")
    for panel in {row["part"] for row in rows} or pytest.fail("No schedule is saved."):
        times, powers = np.array([(r["x"], r["y"]) for r in rows if r["part"] == panel], float).T
        assert (np.diff(times) >= 0).all()
        assert np.trapezoid(powers, times) == pytest.approx(2, abs=1e-3)


def test_stacked_bars_and_stems_save_their_heights():
    explorer = widgets.BeatLemma(power_1=3.2, split_1=0.5, keep_budget=False)
    parts = ("harvested", "lost above the ceiling", "decoded")
    first = [float(saved_rows(explorer, part)[0]["y"]) for part in parts]
    assert first == pytest.approx([0.8, 0.8, 1.6])  # 0.8 W fills the circuit
    loads = saved_rows(
        widgets.AlgorithmSteps(step=3, energy_mj=1.5), "peak supply, which the test counts"
    )
    assert [float(row["y"]) for row in loads] == pytest.approx([0.8, 0.8, 0.4])


def test_own_data_are_never_credited_to_a_paper():
    explorer = widgets.OwnCurve()
    assert b"Wang and Negra" in explorer._export("csv")
    explorer.set(upload=("bench.csv", b"Pin (mW), Pout (mW)\n1, 0.3\n2, 1\n3, 1.5\n4, 1.6"))
    saved = explorer._export("csv").lower()
    assert b"wang" not in saved
    assert b"data: bench.csv" in saved
    measured = [float(row["y"]) for row in saved_rows(explorer, "measured")]
    assert measured == pytest.approx([30, 50, 50, 40])
