"""Real browsers. `make test` installs them where it can. In CI, a test that has none fails, and is not skipped."""

import base64
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

_PLACES = os.pathsep.join([os.environ["PATH"], str(Path(sys.prefix) / "browsers/bin")])
_OFFLINE = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
_PROGRAMS = {
    "chromium": (("chromium", "chromium-browser", "google-chrome"), ("chromedriver",)),
    "firefox": (("firefox-esr", "firefox"), ("geckodriver",)),
}
BROWSERS = list(_PROGRAMS)


def _found(names, is_needed_in_ci):
    if path := next(filter(None, (shutil.which(name, path=_PLACES) for name in names)), None):
        return path
    (pytest.fail if is_needed_in_ci and os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")


@contextmanager
def opened(name):
    from selenium import webdriver

    program, driver = (_found(each, is_needed_in_ci=name == "chromium") for each in _PROGRAMS[name])
    if name == "chromium":
        options = webdriver.ChromeOptions()
        for flag in ("--headless", "--disable-gpu", *_OFFLINE, *["--no-sandbox"] * (os.geteuid() == 0)):
            options.add_argument(flag)
        options.binary_location = program
        browser = webdriver.Chrome(options, webdriver.ChromeService(driver))
    else:
        options = webdriver.FirefoxOptions()
        options.add_argument("-headless")
        options.binary_location = program
        browser = webdriver.Firefox(options, webdriver.FirefoxService(driver))
    with browser:
        browser.set_window_size(1200, 900)
        yield browser


def printed(browser, path):
    """The text of the page as it prints, laid out in lines."""
    path.write_bytes(base64.b64decode(browser.print_page()))
    command = [_found(["pdftotext"], is_needed_in_ci=True), "-layout", path, "-"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
