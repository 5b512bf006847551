"""The Chromium on PATH, headless and with its own traffic switched off."""

import shutil
from contextlib import contextmanager

NAMES = ["chromium", "chromium-browser", "google-chrome"]
EXECUTABLE = next(filter(None, map(shutil.which, NAMES)), None)
OFFLINE = ["background-networking", "component-update", "quic", "sync"]


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    if EXECUTABLE is None:
        raise SystemExit("This needs Chromium on PATH.")
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in OFFLINE]
        browser = playwright.chromium.launch(executable_path=EXECUTABLE, args=flags)
        yield browser
        browser.close()
