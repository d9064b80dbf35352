"""Work on a second core. Each case runs in a process of its own, since only a command may fork."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="it does not fork")
START = """
import os, time
from lcp_common.base.background import *
from lcp_common.base.errors import InputError, bad_input
use_a_second_core()
own = os.getpid()
"""


def printed(script):
    done = subprocess.run([sys.executable, "-c", START + script], capture_output=True, text=True, timeout=60)
    return done.stdout.strip() + done.stderr


def test_every_other_work_is_done_elsewhere_and_the_order_is_kept():
    script = "print(side_by_side([lambda n=n: (n, os.getpid() == own) for n in range(3)]))"
    assert printed(script) == "[(0, True), (1, False), (2, True)]"


def test_work_whose_process_dies_is_done_again():
    assert printed("print(Background(lambda: os.getpid() == own or os._exit(9)).result())") == "True"


def test_bad_input_is_reported_as_the_other_process_found_it():
    script = """
def work():
    raise bad_input("x.mps", str(os.getpid() == own), "Free some room.")
try:
    Background(work).result()
except InputError as error:
    print(error.faults[0].problem)
"""
    assert printed(script) == "False"


def test_abandoned_work_leaves_no_process_behind():
    script = """
with Background(lambda: time.sleep(600)):
    pass
try:
    os.wait()
except ChildProcessError:
    print("none")
"""
    assert printed(script) == "none"
