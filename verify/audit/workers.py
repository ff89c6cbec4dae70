"""Work on claims in several processes. This one takes part too, once it has nothing more to hand out."""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from verify.audit.forks import Fork, can_fork, cores, serve_parent
from verify.language.reading.claims import Claim
from verify.loading.selection import Selection, Source

__all__ = ["Progress", "Silent", "Workers"]

_T = TypeVar("_T")
# A process that is not forked takes as long to start as this many claims take to check.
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


_Ready = Callable[[], None]  # waits until a process has started
_Send = Callable[[_Task], Any]


class Workers:
    """At most `jobs` processes, counting this one. With None, as many as cores and `tasks` warrant."""

    def __init__(self, selection: Selection, jobs: int | None, tasks: int) -> None:
        self._selection, self._forking = selection, can_fork()
        worth = tasks if self._forking else tasks // _TASKS_PER_PROCESS
        self._others = min(jobs or min(cores(), worth), tasks) - 1
        self._waiting: SimpleQueue[_Task | None] = SimpleQueue()
        self._processes = ExitStack()
        self._feeders: list[threading.Thread] = []

    def __enter__(self) -> Workers:
        if self._others > 0:
            with _interrupts_ignored():
                senders = self._forked() if self._forking else self._spawned()
            self._feeders = [threading.Thread(target=self._feed, args=each, daemon=True) for each in senders]
            for feeder in self._feeders:
                feeder.start()
        return self

    def __exit__(self, *_error: object) -> None:
        if self._feeders:
            with _interrupts_ignored():
                for _task in self._take_waiting():
                    pass
                for _ in self._feeders:
                    self._waiting.put(None)
                self._processes.close()
                for feeder in self._feeders if self._forking else ():  # or else no later stage could fork
                    feeder.join()

    @property
    def has_forks(self) -> bool:
        return self._forking and self._others > 0

    def _forked(self) -> list[tuple[_Ready, _Send]]:
        claims = {claim.id: claim for claim in self._selection.catalogue.claims}

        def send(fork: Fork, task: _Task) -> Any:
            fork.ask(task.function, task.claim.id, task.arguments)
            return fork.answer()

        senders: list[tuple[_Ready, _Send]] = []
        for _ in range(self._others):
            fork = Fork(lambda function, id, arguments: function(claims[id], *arguments))
            self._processes.callback(fork.end)
            senders.append((lambda: None, partial(send, fork)))
        return senders

    def _spawned(self) -> list[tuple[_Ready, _Send]]:
        # Its executor takes tasks as they arise, which `joblib.Parallel` does not.
        from joblib.externals.loky import ProcessPoolExecutor

        executor = ProcessPoolExecutor(self._others, initializer=serve_parent, initargs=(os.getpid(),))
        self._processes.callback(executor.shutdown, kill_workers=True)

        def send(task: _Task) -> Any:
            source = self._selection.source_of(task.claim)
            return executor.submit(_run, task.function, source, task.claim.id, task.arguments).result()

        sources = tuple(self._selection.catalogues)
        return [(executor.submit(_prepare, sources).result, send) for _ in range(self._others)]

    def submit(self, function: Callable[..., _T], claim: Claim, *arguments: Any) -> Future[_T]:
        """Queue `function(claim, *arguments)`. The arguments and the answer must be picklable."""
        task = _Task(function, claim, arguments, Future())
        self._waiting.put(task)
        return task.answer

    def wait(self, answer: Future[_T]) -> _T:
        """Work on the queue until `answer` is there."""
        while not answer.done():
            with suppress(Empty):
                if task := self._waiting.get(timeout=0.005):
                    task.run()
        return answer.result()

    def _take_waiting(self) -> Iterator[_Task | None]:
        with suppress(Empty):
            while True:
                yield self._waiting.get_nowait()

    def _feed(self, ready: _Ready, send: _Send) -> None:
        """Keep one other process busy. If anything goes wrong there, its task goes back to the queue."""
        task = None
        try:
            ready()
            while task := self._waiting.get():
                task.answer.set_result(send(task))
        except Exception:
            if task:
                self._waiting.put(task)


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


@cache
def _claims_of(source: Source) -> dict[str, Claim]:
    return {claim.id: claim for claim in source.load().claims}


def _prepare(sources: tuple[Source, ...]) -> None:
    for source in sources:
        _claims_of(source)


def _run(function: Callable[..., _T], source: Source, id: str, arguments: tuple[Any, ...]) -> _T:
    return function(_claims_of(source)[id], *arguments)
