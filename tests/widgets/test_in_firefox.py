"""One lesson in JupyterLab, and its lecture on the projector, in a second browser."""

import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from swipt_edu import catalogue
from swipt_edu.publishing.lectures.screens import screens
from swipt_edu.publishing.lectures.source import find_lecture
from tests.support import browser as web

pytestmark = pytest.mark.browser
LESSON = catalogue.BY_NUMBER["05"]
FAULTS = "[data-mime-type='application/vnd.jupyter.stderr'], mjx-merror"


@pytest.fixture(scope="module")
def firefox():
    program, driver = (
        shutil.which("firefox-esr") or shutil.which("firefox"),
        shutil.which("geckodriver"),
    )
    if not (program and driver):
        web.missing("Firefox and geckodriver are not both on PATH.")
    options = webdriver.FirefoxOptions()
    options.binary_location = program
    options.add_argument("-headless")
    options.set_preference("network.dns.disabled", True)
    options.set_preference("network.proxy.type", 0)
    with webdriver.Firefox(options, webdriver.FirefoxService(driver)) as browser:
        browser.set_window_size(1366, 768)
        browser.set_script_timeout(web.TIMEOUT / 1000)
        yield browser


def all_live(count):
    return f"document.querySelectorAll('.swipt-picture[data-frame]').length === {count}"


def wait_for(firefox, condition, *arguments):
    wait = WebDriverWait(firefox, web.TIMEOUT / 1000, 0.1)
    wait.until(lambda _: firefox.execute_script(f"return {condition}", *arguments), condition)


def assert_moves(firefox, explorer):
    """Both the pixels and the numbers answer a key."""
    picture = explorer.find_element(By.CLASS_NAME, "swipt-picture")
    readout = explorer.find_element(By.CLASS_NAME, "swipt-readout")
    pixels, numbers = picture.screenshot_as_png, readout.text
    frame = picture.get_attribute("data-frame")
    explorer.find_element(By.CSS_SELECTOR, "[type=range]").send_keys(Keys.UP * 3)
    wait_for(firefox, "arguments[0].dataset.frame !== arguments[1]", picture, frame)
    wait_for(firefox, "arguments[0].innerText !== arguments[1]", readout, numbers)
    assert picture.screenshot_as_png != pixels
    assert picture.size["height"] > 250


def test_the_lesson_runs_in_jupyterlab_and_its_explorers_move(firefox, tmp_path):
    (course := tmp_path / "course").mkdir()
    with web.jupyterlab(course, tmp_path) as address:
        firefox.get(address(f"notebooks/{LESSON.name}.ipynb"))
        kernel = f"window.jupyterapp && {web.PANEL}?.sessionContext?.session?.kernel"
        wait_for(firefox, f"{kernel}?.status === 'idle'")
        firefox.execute_async_script(
            "jupyterapp.commands.execute('notebook:run-all-cells').then(arguments[0])"
        )
        wait_for(firefox, all_live(len(LESSON.explorers)))
        assert not firefox.find_elements(By.CSS_SELECTOR, FAULTS)
        assert firefox.find_elements(By.TAG_NAME, "mjx-container")
        for explorer in firefox.find_elements(By.CLASS_NAME, "swipt-live"):
            assert_moves(firefox, explorer)
        stills = firefox.find_elements(By.CLASS_NAME, "swipt-still")
        assert [still.is_displayed() for still in stills] == [False] * len(LESSON.explorers)


def test_the_lecture_turns_its_pages_and_its_explorers_move(firefox, tmp_path):
    lecture = find_lecture(LESSON.number)
    explorers, moved = sum(bool(slide.explorer) for slide in lecture.slides), 0
    with web.projector(tmp_path, LESSON.number, "--lecture") as address:
        firefox.get(address)
        wait_for(firefox, all_live(explorers))
        for number, _ in enumerate(screens(lecture), 1):
            wait_for(
                firefox, f"parseInt(document.querySelector('.swipt-count')?.innerText) === {number}"
            )
            for explorer in firefox.find_elements(By.CSS_SELECTOR, ".shown .swipt-live"):
                assert_moves(firefox, explorer)
                moved += 1
            spill = "const f = rendered_cells; return f.scrollHeight - f.clientHeight"
            assert firefox.execute_script(spill) <= 1, number
            webdriver.ActionChains(firefox).send_keys(Keys.PAGE_DOWN).perform()
        assert not firefox.find_elements(By.CSS_SELECTOR, FAULTS)
    assert moved == explorers > 0
