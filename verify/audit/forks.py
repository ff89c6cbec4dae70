"""Copies of this process. One starts at once and has all that is loaded, but making it is not always safe."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

__all__ = ["Fork", "allow_forks", "can_fork", "cores", "in_forks", "serve_parent"]

_T = TypeVar("_T")
_R = TypeVar("_R")
_allowed = False


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allow_forks() -> None:
    """For the command line. A test runner's process, or a notebook's, is not ours to copy."""
    global _allowed
    _allowed = True


def can_fork() -> bool:
    """A lock that another thread holds would stay locked in the copy. Only Linux lists all threads."""
    try:
        return _allowed and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def serve_parent(parent: int) -> None:
    """Leave the output and Ctrl-C to the parent, and end when it does."""

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    sys.stdout = sys.stderr = sys.__stderr__
    threading.Thread(target=end_with_parent, daemon=True).start()


class Fork:
    """Calls `serve` in a copy of this process. Arguments and answers must be picklable."""

    def __init__(self, serve: Callable[..., Any]) -> None:
        parent, (asked, ask), (answered, answer) = os.getpid(), os.pipe(), os.pipe()
        sys.stdout.flush()
        self._pid = os.fork()
        if not self._pid:
            try:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                serve_parent(parent)
                gc.freeze()  # A scan would write to the pages shared with the parent, and so copy them.
                with open(asked, "rb") as requests, open(answer, "wb") as answers:
                    while True:
                        answers.write(pickle.dumps(serve(*pickle.load(requests))))
                        answers.flush()
            finally:
                os._exit(1)
        os.close(asked)
        os.close(answer)
        self._files = ExitStack()
        self._requests = self._files.enter_context(open(ask, "wb"))  # noqa: SIM115
        self._answers = self._files.enter_context(open(answered, "rb"))  # noqa: SIM115

    def ask(self, *arguments: Any) -> None:
        self._requests.write(pickle.dumps(arguments))
        self._requests.flush()

    def answer(self) -> Any:
        """Raises EOFError if `serve` raised anything, or the copy was ended."""
        return pickle.load(self._answers)

    def end(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        with suppress(OSError):
            self._files.close()
        os.waitpid(self._pid, 0)


def in_forks(function: Callable[[_T], _R], items: Sequence[_T], jobs: int | None) -> list[_R]:
    """`function` at each item. The share of a copy that fails is done here, where its error shows."""
    count = max(min(jobs or cores(), len(items)), 1) if can_fork() else 1

    def share(first: int) -> list[_R]:
        return [function(item) for item in items[first::count]]

    with ExitStack() as stack:
        forks = []
        for first in range(1, count):
            forks.append(fork := Fork(share))
            stack.callback(fork.end)
            fork.ask(first)
        shares = [share(0)]
        for first, fork in enumerate(forks, 1):
            try:
                shares.append(fork.answer())
            except (EOFError, pickle.UnpicklingError):
                shares.append(share(first))
    return [shares[k % count][k // count] for k in range(len(items))]
