"""Headless Chromium, for the tests of the web page and of the static site."""

import contextlib
import shutil

import pytest

_PATH = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
_QUIET = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]

PATIENCE = 120_000  # milliseconds; a first computation may have to compile
needs_chromium = pytest.mark.skipif(_PATH is None, reason="needs chromium on PATH")


@contextlib.contextmanager
def chromium():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=_PATH, args=_QUIET)
        yield browser
        browser.close()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")
