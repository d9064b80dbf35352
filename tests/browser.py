"""A real browser, if the machine has one."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
needs_a_browser = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")
_OFFLINE = ["--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def browse(page, *flags):
    own = [
        "--headless",
        "--disable-gpu",
        f"--user-data-dir={page.parent}/profile",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    command = [BROWSER, *own, *_OFFLINE, *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120).stdout


def driven(page, script):
    """Run a script after the page's own, and give back what it returns."""
    copy = page.with_name("driven.html")
    driver = f"<script>document.title = JSON.stringify((() => {{{script}}})())</script></body>"
    copy.write_text(page.read_text("utf-8").replace("</body>", driver), "utf-8")
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", browse(copy, "--dump-dom"))[1]))
