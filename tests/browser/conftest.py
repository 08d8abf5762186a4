"""A real JupyterLab, started by `powerinv lab` on a copy of the course, and a browser on it."""

import json
import os
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
# The browser and the server have no business with any address but each other's.
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
QUIET_SERVER = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # Render cells off screen too.
    "apputils-extension/notification": {"fetchNews": "false"},
}
KERNEL_READY = """() => {
    const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
    return kernel?.connectionStatus === 'connected' && kernel.status === 'idle';
}"""
OPEN_ALONE = """async path => {
    const app = window.jupyterapp;
    for (const open of [...app.shell.widgets('main')]) {
        await open.sessionContext?.shutdown();
        open.dispose();
    }
    await app.commands.execute('docmanager:open', {path});
}"""


@pytest.fixture(scope="session")
def browser(require):
    require(CHROMIUM, "the browser tests need chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET_BROWSER)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    """What the running server says of itself: its `url`, `token` and so on."""
    home = tmp_path_factory.mktemp("lab")
    for name, values in SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    }
    environment = os.environ | {name: str(home / folder) for name, folder in folders.items()}
    options = ["--no-browser", "--LabApp.expose_app_in_browser=True", *QUIET_SERVER]
    command = [sys.executable, "-m", "powerinv_sym", "lab", *options]
    with (home / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in (output := (home / "log").read_text()):
            assert process.poll() is None and time.monotonic() < deadline, output
            time.sleep(0.2)
        (info,) = (home / "runtime").glob("jpserver-*.json")
        yield json.loads(info.read_text())
    finally:
        process.terminate()
        process.wait(60)


@pytest.fixture(scope="session")
def lab(browser, server):
    """One page for all the tests, since JupyterLab takes longer to load than a chapter to run."""
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(f"{server['url']}?token={server['token']}")
    page.wait_for_function(KERNEL_READY)
    yield page
    page.close()


@pytest.fixture
def open_chapter(lab):
    """A function that puts a chapter, as it is on disk and with a new kernel, alone on the page."""

    def open_alone(name):
        lab.evaluate(OPEN_ALONE, f"{name}.ipynb")
        lab.wait_for_function(KERNEL_READY)
        return lab

    return open_alone
