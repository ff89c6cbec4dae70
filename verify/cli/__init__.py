"""The command line."""

import os
import signal
import sys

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
    app(prog_name="regretcheck")
