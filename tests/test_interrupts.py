"""Ctrl-C ends a compiled call that would take long, and leaves an archive as it was."""

import subprocess
import sys
from pathlib import Path

import pytest

import deap_enlu

# Without Ctrl-C each call takes from half a minute to hours. The child counts CPU time, of which a
# busy machine does not use more.
SCRIPT = """
import random, signal, sys, time
import numpy as np
from deap import base, tools
import deap_enlu as enlu
enlu.accelerate()

def front(n, m):
    class Costs(base.Fitness):
        weights = (-1.0,) * m
    class Individual(list):
        def __init__(self, values):
            self.fitness = Costs(values)
    points = np.abs(np.random.default_rng(0).normal(size=(n, m)))
    return [Individual(row) for row in (points / np.linalg.norm(points, axis=1)[:, None]).tolist()]

def interrupt(*_):
    raise KeyboardInterrupt

people = front({n}, {m})
{before}
signal.signal(signal.SIGPROF, interrupt)
start = time.process_time()
signal.setitimer(signal.ITIMER_PROF, {delay})
try:
    {call}
except KeyboardInterrupt:
    print(time.process_time() - start - {delay})
{after}
"""


def seconds_until_heard(n, m, call, before="", after="", delay=0.4):
    script = SCRIPT.format(n=n, m=m, call=call, before=before, after=after, delay=delay)
    home = Path(deap_enlu.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", script], cwd=home, capture_output=True, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    return float(done.stdout)


pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no timer signals")


@pytest.mark.parametrize(
    ("n", "m", "call"),
    [
        (3000, 8, "tools.selSPEA2(people, 100)"),
        (30_000, 8, "tools.selSPEA2(people, 100)"),
        (100, 2, "tools.selTournament(people, 10**6, 10**4)"),
        (40_000, 8, "enlu.selSteadyNSGA2(people, 100, worst='auto')"),
        (20_000, 8, "enlu.selSteadyNSGA2(people, 100, worst='hypervolume')"),
        (60_000, 20, "enlu.selNSGA3(people, 100, np.random.random((200_000, 20)))"),
        (100_000, 30, "enlu.sortNondominated(people, 100)"),
        (100, 2, "enlu.selTournamentCrowded(enlu.IncrementalFronts(people), 10**8)"),
    ],
)
def test_a_long_call_hears_it(n, m, call):
    assert seconds_until_heard(n, m, call, delay=1.0 if n > 50_000 else 0.4) < 1


def test_an_interrupted_archive_is_as_it_was():
    after = """
assert list(archive) == people[:50] and archive.fronts == [people[:50]]
assert [each.fitness.crowding_dist for each in archive] == distances
"""
    before = """
archive = enlu.IncrementalFronts(people[:50])
distances = [each.fitness.crowding_dist for each in archive]
"""
    assert seconds_until_heard(100_000, 30, "archive.extend(people[50:])", before, after, 1) < 1


def test_a_signal_handler_cannot_see_a_change_half_done():
    before = """
archive = enlu.IncrementalFronts(people[:50])
def interrupt(*_):
    for read in list, lambda archive: archive.fronts, lambda archive: archive[0]:
        try:
            read(archive)
        except RuntimeError as error:
            assert "signal handler" in str(error)
        else:
            sys.exit("it was read")
    raise KeyboardInterrupt
"""
    assert seconds_until_heard(100_000, 30, "archive.extend(people[50:])", before, "", 1) < 1
