import json
import os
import shutil
import subprocess
import sys

import pytest

from swipt_edu import catalogue
from tests.support import browser as web
from tests.support.hub import jupyterhub

pytestmark = pytest.mark.browser
FIRST, SECOND = (
    f"notebooks/{path.name}" for path in list(catalogue.notebooks("notebooks").values())[:2]
)
# As when a class logs in at once. The waiting page's connection must outlast 20 s.
ADA_STARTS_SLOWLY = """import asyncio
c.Spawner.pre_spawn_hook = lambda spawner: asyncio.sleep(25 * (spawner.user.name == "ada"))
"""
KERNEL_SOCKETS = """import ipykernel, os
info = ipykernel.get_connection_info(unpack=True)
mode = os.stat(os.path.dirname(info["ip"])).st_mode
print(info["transport"], f"{mode & 0o777:o}", len(info["ip"]) < 100)"""
KERNELS_IN_USE = """import gc, json, numba.core.dispatcher
kernels = [k for k in gc.get_objects() if isinstance(k, numba.core.dispatcher.Dispatcher)]
print(json.dumps({
    f"{k.py_func.__module__}.{k.__name__}{types}": bool(k.stats.cache_misses)
    for k in kernels if k.py_func.__module__.startswith("swipt_edu") for types in k.signatures
}))"""


def shared_install(folder):
    """The variables of a kit whose course can be edited. A copy of its code would compile anew."""
    for part in ("notebooks", "exercises", "solutions", "docs"):
        shutil.copytree(catalogue.ROOT / part, folder / part)
    redirect = f"from swipt_edu import catalogue\ncatalogue.ROOT = catalogue.Path({str(folder)!r})"
    (folder / "sitecustomize.py").write_text(redirect, "utf-8")
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.getenv("PYTHONPATH")]))}


def test_two_students_keep_their_work_over_a_restart_and_an_update(chromium, tmp_path):
    shared = shared_install(kit := tmp_path / "kit")
    code = f"from swipt_edu.warm_up import warm_up\nwarm_up()\n{KERNELS_IN_USE}"
    compiled_ahead = json.loads(subprocess.check_output([sys.executable, "-c", code]))

    with (
        jupyterhub(tmp_path, ADA_STARTS_SLOWLY, **shared) as (_, log_in),
        web.offline_page(chromium) as ada,
        web.offline_page(chromium) as bo,
    ):
        pages = {"ada": ada, "bo": bo}
        for user, page in pages.items():
            web.keep_every_cell(tmp_path / "homes" / user / ".jupyter")
            log_in(page, user, wait=False)
        for user, page in reversed(pages.items()):
            web.wait_for_kernel(page)
            assert page.url.endswith(FIRST)
            assert "Run All Above" in web.printed_by(page, "practice.check('a_task')")
            web.run_all(page)
            web.move(page, page.locator(".swipt-live").first)
            page.evaluate(f"text => {web.FIRST_CELL}.setSource(text)", f"Notes by {user}")
            web.command(page, "docmanager:save")
            was_compiled = json.loads(web.printed_by(page, KERNELS_IN_USE))
            assert set(was_compiled.values()) == {False}
            assert was_compiled.keys() <= compiled_ahead.keys()
            sockets = web.printed_by(page, KERNEL_SOCKETS)
            assert sockets.split() == ["ipc", "700", "True"]
    assert not list(tmp_path.rglob("*.nb[ci]"))

    for name in (FIRST, SECOND):
        lesson = json.loads((kit / name).read_bytes())
        lesson["cells"][0]["source"] = "Second edition"
        (kit / name).write_text(json.dumps(lesson), "utf-8")
    with jupyterhub(tmp_path, **shared) as (_, log_in):
        for user in ("ada", "bo"):
            with web.offline_page(chromium) as page:
                log_in(page, user)
                assert page.evaluate(f"{web.FIRST_CELL}.getSource()") == f"Notes by {user}"
            own = tmp_path / "homes" / user / "swipt"
            assert "Second edition" in (own / SECOND).read_text("utf-8")
            assert not (own / "solutions").exists()
