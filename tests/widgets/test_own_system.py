from types import SimpleNamespace

import numpy as np
import pytest

import swipt_edu as sw
from swipt_edu.widgets import PaperFigure, RateEnergy, TwoNoises, view
from tests.support import grid

FAINT = sw.Link(1e-5, 0.5, 1e-9, 1e-8, 1e-6)


def faint_circuit(watts):
    return grid.hill(300 * watts) / 300


@pytest.mark.parametrize("circuit", [sw.Custom(faint_circuit), sw.Saturating(0.5, 1e-6)])
@pytest.mark.parametrize("kind", [RateEnergy, PaperFigure])
def test_axes_and_sliders_suit_the_users_own_system(kind, circuit):
    explorer = kind(FAINT, circuit, peak_power=2)
    points = np.vstack(
        [line.get_xydata() for line in explorer.axes[0].lines if len(line.get_xdata()) > 9]
    )
    ends = np.array([explorer.axes[0].get_xlim()[1], explorer.axes[0].get_ylim()[1]])
    assert np.all((0.3 * ends < points.max(axis=0)) & (points.max(axis=0) <= ends))
    shown = view.View(explorer)
    assert [c["name"] for c in shown.page["controls"]] == list(explorer.controls)
    shown.close()


def test_the_read_out_is_the_optimum_for_the_users_own_system():
    explorer = RateEnergy(FAINT, sw.Custom(faint_circuit), 2, energy_mj=6e-4)
    truth = grid.best_rate(FAINT, faint_circuit, 6e-7, 2)
    assert explorer.numbers["rate"] == pytest.approx(truth + 0.01, abs=0.011)
    explorer.set(energy_mj=explorer.controls["energy_mj"].high)
    assert "Infeasible" in explorer.axes[1].texts[0].get_text()
    assert RateEnergy().controls["energy_mj"].high == 2


@pytest.mark.parametrize(
    ("text", "markup"),
    [
        ("Load R_L (Ω)", "Load R<sub>L</sub> (Ω)"),
        ("α_low <b>", "α<sub>low</sub> &lt;b&gt;"),
        ("P_in.csv", "P_in.csv"),
        ("bench_A_two", "bench_A_two"),
    ],
)
def test_a_symbol_gets_its_subscript_and_a_files_name_stays_as_it_is(text, markup):
    assert view.markup(text) == markup


def test_an_explorer_that_cannot_take_a_link_names_those_that_can():
    with pytest.raises(ValueError, match="RateEnergy and PaperFigure"):
        TwoNoises(link=FAINT)


def test_without_cell_ids_one_explorer_does_not_close_another(monkeypatch):
    requests = ({"header": {"msg_id": str(count)}} for count in range(2))
    kernel = SimpleNamespace(get_parent=lambda: next(requests))
    monkeypatch.setattr(
        "IPython.core.getipython.get_ipython", lambda: SimpleNamespace(kernel=kernel)
    )
    first, second = (view._view_for(TwoNoises()) for _ in range(2))
    assert first is not second
    assert first.comm


def test_a_move_that_fails_is_undone_and_says_why():
    class Fragile(TwoNoises):
        def draw(self):
            if self.rho > 0.9:
                raise ArithmeticError("too far")
            return super().draw()

    shown = view.View(explorer := Fragile())
    before = shown.frame
    for value, reason in ((0.95, "too far"), (7, "it is 7: it must be at least 0 and at most")):
        shown.answer({"id": "a", "changes": [["rho", value, False]]}, [])
        assert reason in shown.frame["refusal"]
        assert shown.frame | {"answers": "", "refusal": ""} == before
        assert explorer.rho == before["values"]["rho"]
