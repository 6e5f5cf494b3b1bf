"""Run the same code on plain DEAP and under `accelerate()`, and compare all that it leaves."""

import copy
import gc
import random
import signal
import warnings
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
from deap import tools

import deap_enlu
from deap_enlu.operators.originals import FUNCTIONS, ORIGINAL


@contextmanager
def accelerated():
    """`accelerate()` for one block. It leaves the toolboxes of other tests alone."""
    codes = {function: function.__code__ for function in FUNCTIONS.values()}
    try:
        with mock.patch("gc.get_referrers", lambda _: []):
            replaced = deap_enlu.accelerate()
        yield replaced
    finally:
        tools.support.deepcopy = copy.deepcopy
        for function, code in codes.items():
            function.__code__ = code


def without(*names):
    """A block in which the twins cannot hand over to these functions of DEAP's."""
    assert set(names) <= ORIGINAL.keys()
    return mock.patch.dict(ORIGINAL, dict.fromkeys(names))


class Endless(BaseException):
    pass


@contextmanager
def at_most(seconds):
    """Interrupt a block after so much CPU time."""
    if not hasattr(signal, "setitimer"):
        if seconds < 1:  # the block is expected to run for ever
            pytest.skip("Windows has no timer signals")
        yield
        return

    def interrupt(*_):
        raise Endless

    before = signal.signal(signal.SIGVTALRM, interrupt)
    gc.disable()  # an exception in one of the collector's callbacks would be ignored
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 1)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
        gc.enable()


def outcome(case, seed):
    """The text of what `case(rng)` returns, and the generators' states; or None if it raises."""
    random.seed(seed)
    np.random.seed(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            result = repr(case(random.Random(seed)))
        except (Exception, Endless):
            return None
    return result, random.getrandbits(64), np.random.random()


def assert_as_deap(case, count, *, returning=0.5):
    """Wherever DEAP returns, which must be in a share of the cases, the outcome is DEAP's."""
    expected = {seed: found for seed in range(count) if (found := outcome(case, seed))}
    assert len(expected) >= returning * count
    with accelerated():
        for seed in expected:
            assert outcome(case, seed) == expected[seed], f"seed {seed}"
