"""Chromium for the tests of the site and the widgets."""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    """The browser named by LART_CHROMIUM, or one on PATH. Without one the test skips, or fails where CI=true."""
    setting = os.environ.get("LART_CHROMIUM")
    for name in [setting] if setting else ["chromium", "chromium-browser", "google-chrome"]:
        if path := shutil.which(name):
            return path
    give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    give_up("the browser tests need Chromium: put it on PATH, or set LART_CHROMIUM to its path")


@contextmanager
def open_page():
    """A page that reaches only 127.0.0.1, and the list of the other addresses that it asked for."""
    executable = find_chromium()
    from playwright.sync_api import sync_playwright

    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=QUIET)
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(120_000)
        page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", refuse)
        yield page, outside
        browser.close()
