"""Time and memory of the proofs and of the commands on the whole paper. See docs/performance.md."""

import os
import subprocess
import sys
import time

PROVE = """
import sys
from verify.audit.selection import Source
from verify.provers.prover import Prover
claims = [c for name in ("verify.library", "verify.paper") for c in Source("package", name).load().claims]
wanted = [c for c in claims if c.scripts and (c.id in sys.argv or not sys.argv[1:])]
prover = Prover()
assert all(prover.prove(claim).theorem for claim in wanted)
"""
MAIN_LINE = ["prop:trivial", "cor:main", "thm:lower", "lem:block_regret", "prop:doubling", "prop:scalefree"]
# A fixed amount of work for the interpreter, to compare machines by.
BASELINE = "d = {}\nfor k in range(20_000_000): d[k & 1023] = k"
RUNS = {
    "Baseline: 20 million dictionary writes": ["-c", BASELINE],
    "Baseline: starting Python": ["-c", "pass"],
    "`regretcheck --help`": ["-m", "verify", "--help"],
    "Proofs of 3.2, 5.3, 6.1, C.3, E.1, G.1 and all they rest on": ["-c", PROVE, *MAIN_LINE],
    "All written proofs, found and checked": ["-c", PROVE],
    "`regretcheck check --jobs 2`": ["-m", "verify", "check", "--jobs", "2"],
    "`regretcheck constants --jobs 2`": ["-m", "verify", "constants", "--jobs", "2"],
}


def resident_megabytes(pid: int) -> float:
    """Of a process and all its descendants. Linux only."""
    try:
        with open(f"/proc/{pid}/statm", encoding="ascii") as statm:
            own = int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        children = []
        for thread in os.listdir(f"/proc/{pid}/task"):
            with open(f"/proc/{pid}/task/{thread}/children", encoding="ascii") as listing:
                children += listing.read().split()
    except OSError:
        return 0.0
    return own + sum(resident_megabytes(int(child)) for child in children)


def measure(arguments: list[str], output=subprocess.DEVNULL) -> tuple[float, float]:
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen([sys.executable, *arguments], stdout=output, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.005 if time.perf_counter() - start < 1 else 0.1)
    if process.returncode:
        sys.exit(f"{arguments} ended with status {process.returncode}")
    return time.perf_counter() - start, peak


if __name__ == "__main__":
    print("| Run | Seconds | Peak MB |\n|---|---|---|")
    for name, arguments in RUNS.items():
        seconds, megabytes = measure(arguments)
        print(f"| {name} | {seconds:.3g} | {megabytes:.0f} |", flush=True)
