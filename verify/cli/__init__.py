"""The command line."""

import gc
import os
import signal
import sys

from verify.audit.forks import allow_forks
from verify.cli.commands import app
from verify.cli.export import export

__all__ = ["app", "main"]

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

app.command()(export)


def main() -> None:
    # The arrays are small, and the cores are better spent on processes.
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    allow_forks()
    # The threads that feed other processes should not wait long for the interpreter.
    sys.setswitchinterval(0.0005)
    # Most objects either die at once or live for good, so frequent scans find little.
    gc.set_threshold(30_000, 10, 100)
    try:
        app(prog_name="regretcheck")
    finally:
        gc.freeze()  # Exiting would scan them all again.
