"""Work on claims in several processes. This one takes part too, once it has nothing more to hand out."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from verify.language.reading.claims import Claim
from verify.loading.selection import Selection, Source

__all__ = ["Progress", "Silent", "Workers"]

_T = TypeVar("_T")
# A process takes as long to start as this many claims take to check.
_TASKS_PER_PROCESS = 4


class Progress(Protocol):
    def begin(self, title: str, total: int) -> Callable[[str], None]:
        """Start a stage. The function returned is called, from any thread, with each item that is done."""


class Silent:
    def begin(self, title: str, total: int) -> Callable[[str], None]:
        return lambda _item: None


@dataclass(frozen=True)
class _Task:
    function: Callable[..., Any]
    claim: Claim
    arguments: tuple[Any, ...]
    answer: Future[Any]

    def run(self) -> None:
        try:
            self.answer.set_result(self.function(self.claim, *self.arguments))
        except Exception as error:
            self.answer.set_exception(error)


class Workers:
    """At most `jobs` processes, counting this one. With None, as many as cores and `tasks` warrant."""

    def __init__(self, selection: Selection, jobs: int | None, tasks: int) -> None:
        self._selection = selection
        self._others = min(jobs or min(cores(), tasks // _TASKS_PER_PROCESS), tasks) - 1
        self._waiting: SimpleQueue[_Task | None] = SimpleQueue()
        self._executor: Any = None

    def __enter__(self) -> Workers:
        if self._others > 0:
            # Its executor takes tasks as they arise, which `joblib.Parallel` does not.
            from joblib.externals.loky import ProcessPoolExecutor

            with _interrupts_ignored():
                self._executor = ProcessPoolExecutor(
                    self._others, initializer=_start, initargs=(os.getpid(),)
                )
                sources = tuple(self._selection.catalogues)
                started = [self._executor.submit(_prepare, sources) for _ in range(self._others)]
            for ready in started:
                threading.Thread(target=self._feed, args=(ready,), daemon=True).start()
        return self

    def __exit__(self, *_error: object) -> None:
        if self._executor:
            with _interrupts_ignored():
                for _task in self._take_waiting():
                    pass
                for _ in range(self._others):
                    self._waiting.put(None)
                self._executor.shutdown(kill_workers=True)

    def submit(self, function: Callable[..., _T], claim: Claim, *arguments: Any) -> Future[_T]:
        """Queue `function(claim, *arguments)`. The arguments and the answer must be picklable."""
        task = _Task(function, claim, arguments, Future())
        self._waiting.put(task)
        return task.answer

    def wait(self, answer: Future[_T]) -> _T:
        """Work on the queue until `answer` is there."""
        while not answer.done():
            with suppress(Empty):
                if task := self._waiting.get(timeout=0.02):
                    task.run()
        return answer.result()

    def _take_waiting(self) -> Iterator[_Task | None]:
        with suppress(Empty):
            while True:
                yield self._waiting.get_nowait()

    def _feed(self, ready: Future[None]) -> None:
        """Keep one other process busy. If anything goes wrong there, its task goes back to the queue."""
        if ready.exception():
            return
        while task := self._waiting.get():
            source = self._selection.source_of(task.claim)
            try:
                sent = self._executor.submit(_run, task.function, source, task.claim.id, task.arguments)
                task.answer.set_result(sent.result())
            except Exception:
                self._waiting.put(task)
                return


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Processes started here inherit this, so Ctrl-C reaches only their parent, which then ends them."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _start(parent: int) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    sys.stdout = sys.stderr
    threading.Thread(target=end_with_parent, daemon=True).start()


@cache
def _claims_of(source: Source) -> dict[str, Claim]:
    return {claim.id: claim for claim in source.load().claims}


def _prepare(sources: tuple[Source, ...]) -> None:
    for source in sources:
        _claims_of(source)


def _run(function: Callable[..., _T], source: Source, id: str, arguments: tuple[Any, ...]) -> _T:
    return function(_claims_of(source)[id], *arguments)
