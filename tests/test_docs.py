"""The manual's commands run, and print what it shows."""

import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests import key_reference
from tests.support import ROOT, blocks, make, plan

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def assert_shown(block, printed):
    """Every line of the block is printed, times and node counts aside. A line of dots stands for any others."""

    def timeless(text):
        return [re.sub(r" to within [\d.e-]+%|\([\d,]+ nodes?, .*", "", line).rstrip() for line in text.splitlines()]

    assert [line for line in timeless(block) if line.strip(" .") and line not in timeless(printed)] == []


def test_the_readme_shows_what_make_plan_prints(tmp_path):
    assert_shown(blocks(PAGES[0], "text")[0], make(tmp_path, "plan"))
    assert (tmp_path / "build/transit.html").exists()


def test_the_tutorial(tmp_path):
    shutil.copy(ROOT / "docs/job.mk", tmp_path / "Makefile")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed, steps = (
        "",
        re.findall(r"```(sh|text|python)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.DOTALL),
    )
    assert len(steps) > 8
    for language, block in steps:
        if language == "text":
            assert_shown(block, printed)
            continue
        command = ["sh", "-e", "-c", block] if language == "sh" else [sys.executable, "-c", block]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        printed = done.stdout + done.stderr
        assert done.returncode == (3 if "exits 3" in block else 0), printed


def test_the_model_page_opens_with_a_sound_model(tmp_path):
    assert plan(tmp_path, blocks(ROOT / "docs/model.md", "yaml")[0], gap=1e-2)["warnings"] == []


def test_the_key_reference_is_the_schemas():
    assert key_reference.PAGE.read_text("utf-8") == key_reference.text()


@pytest.mark.parametrize("program", ["genlcp", "bbcav2", "repgen"])
def test_every_option_is_in_the_manual(program):
    manual = (ROOT / "docs/commands.md").read_text("utf-8")
    options = [each.opts for each in import_module(f"{program}.cli").main.params if each.opts[0].startswith("-")]
    assert [names for names in options if not any(f"`{name}" in manual for name in names)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
