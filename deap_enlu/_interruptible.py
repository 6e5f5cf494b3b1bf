"""Calling another library's compiled code so that Ctrl-C is heard."""

import threading
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def interruptibly(function: Callable[[], T]) -> T:
    """Call a function in another thread, and wait for its result.

    The function must release the GIL and have no side effects. After Ctrl-C it runs on to its end,
    and its result is dropped.
    """
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def call() -> None:
        try:
            results.append(function())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    threading.Thread(target=call, daemon=True).start()
    while not done.wait(0.1):  # on Windows, a wait without a timeout does not hear Ctrl-C
        pass
    if errors:
        raise errors[0]
    return results[0]
