"""What is on screen is true, whatever happens to the file, the kernel or the server."""

import contextlib

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from swipt_edu import catalogue
from swipt_edu.labs.cells import KERNEL
from tests.support import browser as web

pytestmark = pytest.mark.browser
VOLTS = "Pin (mW),Vout (V)\n1,1.1\n2,1.6\n4,2.3\n6,2.5"
BRING_BACK = "Bring mine back"
OPEN = """path => { jupyterapp.commands.execute(
    "docmanager:open", {path, kernelPreference: {shouldStart: false}}) }"""
DARK_THEME = "jupyterapp.commands.execute('apputils:change-theme', {theme: 'JupyterLab Dark'})"
ALIVE = """import gc
from swipt_edu.widgets.live_figure import LiveFigure
print(sum(type(thing) is LiveFigure for thing in gc.get_objects()))"""


@pytest.fixture
def opened(chromium, tmp_path):
    """Opens one explorer, in a server of its own whose user has other folders configured."""

    @contextlib.contextmanager
    def opening(name):
        course, config = tmp_path / "course", tmp_path / "jupyter_config_dir"
        for folder in (course, config):
            folder.mkdir()
        traits = ("ServerApp.preferred_dir", "ServerApp.root_dir", "ContentsManager.root_dir")
        lines = (f"c.{trait} = {str(config)!r}" for trait in traits)
        (config / "jupyter_server_config.py").write_text("\n".join(lines), "utf-8")
        cell = new_code_cell(f"from swipt_edu.widgets import {name}\n\n{name}()")
        nbformat.write(
            new_notebook(cells=[cell], metadata={"kernelspec": KERNEL}), course / "a.ipynb"
        )
        with web.offline_page(chromium) as page, contextlib.ExitStack() as server:
            web.open_notebook(
                page, server.enter_context(web.jupyterlab(course, tmp_path))("a.ipynb")
            )
            web.run_all(page)
            yield page, server

    return opening


def reads(page, words):
    page.locator(".swipt-readout", has_text=words).wait_for()


def says(page, words):
    page.locator(".swipt-notice", has_text=words).wait_for()


def restart(page):
    page.evaluate(f"async () => {{ await {web.PANEL}.sessionContext.restartKernel() }}")


def test_files_and_pasted_text(opened):
    def upload(name, text):
        file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
        page.get_by_label("Upload a file").set_input_files(file)

    with opened("OwnCurve") as (page, _):
        upload("huge.csv", "1,2\n" * 3_300_000)
        says(page, "huge.csv is too large")
        upload("first.csv", VOLTS)
        reads(page, "Set Load in ohms")
        assert page.locator(".swipt-notice").is_hidden()
        assert page.get_by_label("A published curve").input_value() == ""
        page.get_by_label("Load, for volts").press_sequentially("4700")
        reads(page, "Load used: 4700 Ω")
        upload("second.csv", f"Load = 2.2 kOhm\n{VOLTS}")
        reads(page, "Efficiency there: 55.0 %")
        assert page.get_by_label("Load, for volts").input_value() == ""

        page.get_by_label("Or paste").fill("-20\t12\n-15\t31\n-10\t48\n-5\t58\n0\t55\n5\t21")
        reads(page, "Set Input unit")
        assert page.locator(".swipt-file").inner_text() == ""
        page.get_by_label("Input unit").select_option(label="dBm")
        page.get_by_label("Output unit").select_option(label="%")
        reads(page, "Points: 6 Marker: −20.0 dBm Efficiency there: 12.0 %")
        upload("second.csv", f"Load = 2.2 kOhm\n{VOLTS}")
        reads(page, "Points: 4")
        assert page.get_by_label("Or paste").input_value() == ""
        page.get_by_label("A published curve").select_option(label="Wang and Negra (2013)")
        reads(page, "Points: 26")

        upload("bench.csv", VOLTS)
        reads(page, "Set Load in ohms")
        page.get_by_label("Load, for volts").fill("2200")
        reads(page, "Efficiency there: 55.0 %")
        mine = page.locator(".swipt-readout").inner_text()
        page.locator(".swipt-still", has_text="2200").wait_for(state="attached")
        restart(page)
        web.run_all(page)
        says(page, "The data that you gave this explorer earlier are gone")
        reads(page, "Points: 26")
        page.get_by_role("button", name=BRING_BACK).click()
        reads(page, "Efficiency there: 55.0 %")
        assert page.locator(".swipt-readout").inner_text() == mine
        assert "1.1" not in page.evaluate("JSON.stringify(localStorage)")

        name = catalogue.LESSONS[1].name
        for folder, mark in (("exercises", "Lab"), ("notebooks", "none")):
            page.evaluate(OPEN, f"{folder}/{name}.ipynb")
            tab = page.locator(f".lm-TabBar-tab[title*='{folder}/'] .lm-TabBar-tabLabel")
            assert mark in tab.evaluate("t => getComputedStyle(t, '::before').content")


def test_keys_a_busy_kernel_a_restart_the_next_day_and_a_lost_server(opened):
    with opened("RateEnergy") as (page, server):
        slider = page.get_by_role("slider", name="Required energy Q (mJ)")
        box = page.get_by_role("spinbutton", name="Required energy Q (mJ)")
        assert slider.bounding_box()["width"] > 300
        slider.focus()
        for _ in range(20):  # from 0.70 mJ down to 0.50 mJ, faster than the kernel draws
            page.keyboard.press("ArrowLeft")
        reads(page, "5.309 bit/s/Hz")
        with page.expect_download() as download:
            page.get_by_role("button", name="CSV").press("Enter")
        assert "5.30926" in download.value.path().read_text(encoding="utf-8-sig")

        box.fill("9")
        box.press("Enter")
        says(page, "at most 2")
        assert box.input_value() == "0.5"
        box.fill("")
        box.press("Enter")
        says(page, "type a number from 0 to 2")
        assert box.input_value() == "0.5"
        box.fill("0.7")
        box.press("Enter")
        reads(page, "2.647 bit/s/Hz")

        stall = "import time, swipt_edu.widgets as w; d = w.RateEnergy.draw\n"
        stall += "def once(self): w.RateEnergy.draw = d; time.sleep(4); return d(self)\n"
        web.printed_by(page, stall + "w.RateEnergy.draw = once")
        slider.press("Home")
        says(page, "out of date")
        page.locator(".swipt-notice").wait_for(state="hidden")
        assert "2.647" not in page.locator(".swipt-readout").inner_text()

        for _ in range(2):
            web.run_all(page)
            reads(page, "2.647 bit/s/Hz")
            says(page, "The settings that you chose here earlier are gone")
        assert int(web.printed_by(page, ALIVE)) == page.locator(".swipt-live").count() == 1
        page.get_by_role("button", name=BRING_BACK).click()
        page.locator(".swipt-notice").wait_for(state="hidden")
        assert box.input_value() == "0"
        page.get_by_role("button", name="Reset").click()
        reads(page, "2.647 bit/s/Hz")
        web.run_all(page)
        assert page.locator(".swipt-notice").is_hidden()

        box.fill("0.5")
        box.press("Enter")
        page.locator(".swipt-still", has_text="5.309").wait_for(state="attached")
        restart(page)
        says(page, "Run this cell again")
        assert slider.is_disabled()

        assert "Run All Above" in web.printed_by(page, "lab.progress()")
        assert "Run All Above" not in web.printed_by(page, "a_slip")

        web.command(page, "docmanager:save")
        page.reload()
        web.wait_for_kernel(page)
        page.get_by_text("model not found").wait_for(state="attached")
        assert not page.get_by_text("model not found").is_visible()
        still = page.locator(".swipt-still").inner_text()
        assert "Required energy Q (mJ): 0.5 · " in still
        assert "5.309 bit/s/Hz · " in still
        assert "does not keep your settings" in still
        assert "Run this cell" in still
        web.run_all(page)
        says(page, "The settings that you chose here earlier are gone")
        assert page.get_by_role("button", name=BRING_BACK).is_hidden()  # The page was reloaded.
        web.move(page, page.locator(".swipt-live"))

        turned = "each => getComputedStyle(each).filter.includes('invert')"
        pictures = [page.locator(each) for each in (".swipt-picture", ".swipt-figure")]
        assert not any(each.evaluate(turned) for each in pictures)
        page.evaluate(DARK_THEME)
        page.locator("[data-jp-theme-light=false]").wait_for(state="attached")
        assert all(each.evaluate(turned) for each in pictures)

        server.close()
        says(page, "cannot move")
        assert slider.is_disabled()
