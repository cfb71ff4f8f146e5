import os
import shutil
from itertools import count

import pytest

FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")  # Playwright holds an event loop, which other tests must not meet
def chromium():
    missing = pytest.fail if "GRIDSIM_REQUIRE_BROWSER" in os.environ else pytest.skip
    paths = filter(None, map(shutil.which, ["chromium", "chromium-browser"]))
    if not (path := next(paths, None)):
        missing("the report's tests need `chromium` on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("the report's tests need the `playwright` package")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


@pytest.fixture
def browse(chromium, tmp_path):
    """Opens a report from a file. The test fails if a page logs anything or asks for anything."""
    page, numbers, opened, requests, logged = chromium.new_page(), count(), [], [], []
    page.set_default_timeout(20_000)
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: logged.append(message.text))
    page.on("pageerror", lambda error: logged.append(error.stack))

    def browse(html):
        path = tmp_path / f"report-{next(numbers)}.html"
        path.write_text(html, encoding="utf-8")
        opened.append(path.as_uri())
        page.goto(opened[-1])
        return page

    yield browse
    page.close()
    assert logged == []
    assert requests == opened
