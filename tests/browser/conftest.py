import os
import shutil
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=40_000)

# No flag for the sandbox: Playwright passes it itself.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
PLOT_DATA = """name => {
    const found = (window.Bokeh?.documents ?? []).map(d => d.get_model_by_name(name)).find(Boolean);
    return found && JSON.stringify(Object.fromEntries(
        Object.entries(found.data).map(([key, values]) => [key, Array.from(values)])));
}"""


@pytest.fixture(scope="session")
def chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        reason = "no Chromium on PATH; install it, or name it in the variable CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def lab(chromium, serve_command, tmp_path_factory):
    home = tmp_path_factory.mktemp("lab")
    with serve_command([sys.executable, "-m", "betabench"], home, "lab", "chapters") as server:
        yield server


class Tab:
    """A page in a browser of its own, with every request that leaves the server blocked."""

    def __init__(self, browser, origin, path="/", height=1100):
        self.outside = []
        self.context = browser.new_context(viewport={"width": 1400, "height": height})
        self.context.route(lambda url: not url.startswith(origin + "/"), self._block)
        self.page = self.context.new_page()
        self.page.set_default_timeout(90_000)
        self.page.goto(origin + path)

    def _block(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def plot_data(self, name):
        return self.page.wait_for_function(PLOT_DATA, arg=name).json_value()

    def wait_for_new_data(self, name, old):
        changed = f"([name, old]) => ({PLOT_DATA})(name) !== old"
        self.page.wait_for_function(changed, arg=[name, old])
        return self.plot_data(name)

    def control(self, label):
        """The row of an editable slider, by its label."""
        slider = self.page.locator(".noUi-base")
        return self.page.locator(".bk-panel-models-layout-Column", has_text=label, has=slider).last

    def type_into(self, label, value):
        box = self.control(label).locator("input")
        box.fill(str(value))
        box.press("Enter")


class Notebook(Tab):
    def __init__(self, browser, lab, path):
        workspace = path.replace("/", "-").removesuffix(".ipynb")
        # Tall, because JupyterLab only draws the cells that are in view.
        super().__init__(
            browser, lab.url, f"/lab/workspaces/{workspace}/tree/{path}?token={lab.token}", 2400
        )
        self.page.get_by_text("(ipykernel) | Idle").wait_for()

    def run_first_code_cell(self):
        self.page.locator(".jp-CodeCell .cm-content").first.click()
        self.page.keyboard.press("Control+Enter")

    def run_all(self):
        self.page.get_by_role("menuitem", name="Run", exact=True).click()
        self.page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()


@pytest.fixture
def open_tab(chromium):
    opened = []

    def open_(origin):
        opened.append(Tab(chromium, origin))
        return opened[-1]

    yield open_
    for tab in opened:
        tab.context.close()


@pytest.fixture
def open_notebook(chromium, lab):
    opened = []

    def open_(path):
        opened.append(Notebook(chromium, lab, path))
        return opened[-1]

    yield open_
    for notebook in opened:
        notebook.context.close()
