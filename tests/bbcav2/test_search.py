"""The parts of the envelope method: each can be turned off, and a new one plugs in."""

import pytest

import bbcav2
import genlcp
from bbcav2.methods.envelope import plugins
from bbcav2.methods.envelope.heuristics.interface import Heuristic, Occasion
from bbcav2.methods.envelope.tree.frontier import Frontier, FrontierParameters
from bbcav2.methods.techniques import groups, techniques
from benchmarks.fleets import fleet
from benchmarks.other_models import capacity
from tests.support import ROOT, TINY, TINY_OPTIMUM, call, cases, run, save, seeds, solve_with

pytestmark = pytest.mark.usefixtures("narrow_beams")
REFERENCE_CASES = [
    pytest.param(*case.values, id=f"{folder}/{case.id}")
    for folder in ("fleet", "planning", "positions", "capacity")
    for case in cases(folder)
    if isinstance(case.values[1], int | float)
]
NAMES = [*techniques(), *groups()]


@pytest.mark.parametrize(("path", "expected"), REFERENCE_CASES[:: 1 if len(seeds(1)) > 1 else 4])
def test_the_optimum_stays_without_any_one_technique(tmp_path, path, expected):
    """By default, every fourth case tries one technique. MORE_SEEDS=25 makes every case try them all."""
    genlcp.generate(path, tmp_path / "x.mps", hedge=path.name.startswith("futures-"))
    first = sum(path.name.encode())
    for name in {NAMES[(first + seed) % len(NAMES)] for seed in seeds(1)}:
        (found,) = bbcav2.solve(tmp_path / "x.mps", gap=1e-6, disable=name)
        assert (name, found.status, found.objective) == (name, "optimal", pytest.approx(expected, rel=1e-5))


def test_with_everything_off_the_search_is_longer_and_still_right(tmp_path):
    genlcp.generate(fleet("report", 1), tmp_path / "x.mps")
    usual, bare = (bbcav2.solve(tmp_path / "x.mps", node_limit=5000, disable=names)[0] for names in ((), techniques()))
    assert (bare.status, bare.objective) == ("optimal", pytest.approx(usual.objective, rel=1e-4))
    assert bare.nodes > usual.nodes


def test_the_option_takes_names_and_refuses_others(tmp_path):
    genlcp.generate(save(tmp_path, TINY), tmp_path / "x.mps")
    done = call("bbcav2", "x.mps", "--disable", "cuts, OBBT", "--disable", "heuristics,decomposition", cwd=tmp_path)
    assert (done.exit_code, f"{TINY_OPTIMUM:.10g}" in done.output) == (0, True)
    done = run("bbcav2", tmp_path / "x.mps", "--disable", "cuts,heuristic")
    assert (done.returncode, "unknown technique 'heuristic'" in done.stderr, "'heuristics'" in done.stderr) == (
        2,
        True,
        True,
    )
    with pytest.raises(bbcav2.InputError, match="a list of names"):
        bbcav2.solve(tmp_path / "x.mps", disable=3)


def test_the_manual_names_every_technique():
    page = (ROOT / "docs/analyst/methods.md").read_text("utf-8")
    assert [name for name in NAMES if f"`{name}`" not in page] == []


def test_a_new_heuristic_needs_only_a_class_and_an_entry(tmp_path, monkeypatch):
    gains = []

    class FromLargeOrders(Heuristic):
        name = "large-orders"

        def wants_to_run(self, situation):
            return situation.occasion is Occasion.ROOT

        def run(self, situation):
            before = self.incumbent.value
            self.tools.tangents.descend(situation.point)
            gains.append(before - self.incumbent.value)

    monkeypatch.setattr(plugins, "HEURISTICS", [FromLargeOrders])
    genlcp.generate(capacity(1, 5, 20), tmp_path / "x.mps")
    solve_with(tmp_path / "x.mps", disable="cuts")
    solve_with(tmp_path / "x.mps", disable="cuts,large-orders")
    assert len(gains) == 1
    assert gains[0] > 0


def test_open_nodes_keep_within_their_memory(tmp_path, monkeypatch):
    push, sizes = Frontier.push, []

    def measured(self, node):
        push(self, node)
        sizes.append(len(self))

    monkeypatch.setattr(Frontier, "push", measured)
    genlcp.generate(capacity(3, 10, 40), tmp_path / "x.mps")
    usual = solve_with(tmp_path / "x.mps", disable="cuts")
    unlimited, sizes[:] = max(sizes), []
    cramped = solve_with(tmp_path / "x.mps", FrontierParameters(memory=50_000), disable="cuts")
    assert (cramped.status, cramped.objective) == ("optimal", pytest.approx(usual.objective))
    assert max(sizes) < unlimited / 2
