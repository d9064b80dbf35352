"""Timing whole processes, and printing the results as Markdown."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import yaml

SECONDS = 120
GAP = 1e-4
_NO_PLAN_YET = 4
_SCIP = Path(__file__).parent.parent / "tests" / "judges" / "scip_matrix.py"
_HIGHS = Path(__file__).with_name("plain_highs.py")


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def process(*command: object, cores: int = 1, most_seconds: float = 3600) -> Measured:
    """Wall time from start to exit, and peak memory, on so many cores. It is killed if it takes too long."""

    def pin() -> None:
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])

    started = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, preexec_fn=pin
    ) as child:
        killer = threading.Timer(most_seconds, child.kill)
        killer.start()
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        killer.cancel()
    if child.returncode not in (0, _NO_PLAN_YET):
        raise subprocess.CalledProcessError(child.returncode, child.args, output)
    return Measured(
        time.perf_counter() - started, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output
    )


def ours(program: str, *arguments: object, cores: int = 1) -> Measured:
    """The median of three runs if it is quick, since short times are the noisiest."""
    command = Path(sys.executable).with_name(program), *arguments, "-q"
    runs = [process(*command, cores=cores)]
    if runs[0].seconds < 5:
        runs += [process(*command, cores=cores) for _ in range(2)]
    return runs[0]._replace(seconds=median(run.seconds for run in runs))


def generated(model: dict[str, Any] | Path, name: str, folder: Path, *options: object) -> tuple[Path, Measured]:
    if isinstance(model, dict):
        text = yaml.dump(
            model, Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper), sort_keys=False, default_flow_style=None
        )
        model = folder / f"{name}.yaml"
        model.write_text(text)
    return folder / f"{name}.mps", ours("genlcp", model, *options, "-o", folder / f"{name}.mps")


def solved(matrix: Path, *options: object, cores: int = 1) -> tuple[dict[str, Any], Measured]:
    measured = ours("bbcav2", matrix, "--time-limit", SECONDS, "--always-write", *options, cores=cores)
    return json.loads(matrix.with_suffix(".sol.json").read_text())["solutions"][0], measured


def scip(matrix: Path, solution: dict[str, Any], seconds: float = SECONDS) -> tuple[dict[str, Any], Measured]:
    return _peer(_SCIP, matrix, solution, seconds)


def highs(matrix: Path, solution: dict[str, Any], seconds: float = SECONDS) -> tuple[dict[str, Any], Measured]:
    """For a matrix with no cost file."""
    return _peer(_HIGHS, matrix, solution, seconds)


def highs_lp(matrix: Path) -> float:
    """The seconds that HiGHS takes for the LP relaxation alone."""
    output = process(sys.executable, _HIGHS, matrix, GAP, SECONDS, "relaxed").output
    return float(json.loads(output[output.rindex("{") :])["seconds"])


def _peer(script: Path, matrix: Path, solution: dict[str, Any], seconds: float) -> tuple[dict[str, Any], Measured]:
    """Its result and its solving time. Neither solver's bound may pass the other's plan."""
    most_seconds = 2 * seconds + 20  # a peer may not look at its clock for minutes, and it must also read the matrix
    try:
        measured = process(sys.executable, script, matrix, GAP, seconds, most_seconds=most_seconds)
    except subprocess.CalledProcessError as error:
        if error.returncode != -signal.SIGKILL:
            raise
        return {"objective": None, "bound": None}, Measured(most_seconds, 0, "")
    found = json.loads(measured.output[measured.output.rindex("{") :])
    slack = 1e-5 * abs(solution["objective"])
    if found["bound"] > solution["objective"] + slack or solution["bound"] > (found["objective"] or 1e300) + slack:
        raise AssertionError(f"{matrix}: {script.stem} found {found}, which contradicts {solution['objective']}")
    return found, measured._replace(seconds=found["seconds"])


def gap_of(found: dict[str, Any]) -> str:
    return f"{1 - found['bound'] / found['objective']:.3%}" if found["objective"] else "no plan"


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(columns)
    row("---" for _ in columns)


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
