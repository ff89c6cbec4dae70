"""Time and memory of the commands, beside those of the release. See docs/performance.md.

Name some of check, lemma, report, help, proofs and constants, or none for the first four. Linux only.
"""

import compileall
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "3c25d09"
PACKAGES = ("_regretcheck", "algorithms", "regretcheck", "verify")
# Each command, how many times it is run, and whether the release has it.
RUNS = {
    "check": ("check --json", 3, True),
    "lemma": ("check examples/lemma.claims.toml", 9, True),
    "report": ("report --html site", 3, True),
    "help": ("--help", 9, True),
    "proofs": ("check --no-search --jobs 1", 1, False),
    "constants": ("constants", 1, True),
}
SAME = 1e-6  # Two ratios this close, relative to their size, count as equal.


def megabytes(pid: int) -> float:
    """Resident in a process and all its descendants. A page that several of them share counts once."""
    try:
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        own = sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) * 1024 / 1e6
        children = [each for path in Path(f"/proc/{pid}/task").glob("*/children") for each in words(path)]
    except OSError:
        return 0.0
    return own + sum(megabytes(int(child)) for child in children)


def words(path: Path) -> list[str]:
    return path.read_text().split()


def measure(
    arguments: list[str], output=subprocess.DEVNULL, tree: Path | None = None, errors=subprocess.DEVNULL
) -> tuple[float, float]:
    """The wall time and the peak megabytes of Python with these arguments, run in `tree`."""
    peak, ended = 0.0, threading.Event()

    def watch(pid: int) -> None:
        nonlocal peak
        # Reading the pages of a large process takes time from it, so that is done seldom.
        while not ended.wait(0.25 if peak < 200 else 1):
            peak = max(peak, megabytes(pid))

    environment = os.environ | ({"PYTHONPATH": str(tree)} if tree else {})
    start = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=output, stderr=errors, cwd=tree, env=environment
    ) as process:
        threading.Thread(target=watch, args=(process.pid,), daemon=True).start()
    seconds = time.perf_counter() - start
    ended.set()
    if process.returncode:
        sys.exit(f"{arguments} ended with status {process.returncode}")
    return seconds, peak


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def install(folder: Path) -> dict[str, Path]:
    """Copies of the release and of the working tree, compiled to bytecode as pip would leave them."""
    release, now = folder / "release", folder / "now"
    release.mkdir()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, stdout=subprocess.PIPE, check=True)
    subprocess.run(["tar", "-x"], cwd=release, input=archive.stdout, check=True)
    for name in (*PACKAGES, "examples"):
        shutil.copytree(ROOT / name, now / name, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(folder, quiet=2)
    return {"release": release, "now": now}


def row(name: str, trees: dict[str, Path]) -> str:
    """The two take turns, so that a slow spell of the machine falls on both."""
    command, times, released = RUNS[name]
    samples = {label: [] for label in trees if released or label == "now"}
    for _ in range(times):
        for label, own in samples.items():
            before = cpu_of_children()
            with open(trees[label] / f"{name}.out", "w") as output:
                seconds, peak = measure(["-m", "verify", *command.split()], output, trees[label])
            own.append((seconds, cpu_of_children() - before, peak))
    medians = {label: [*map(statistics.median, zip(*own, strict=True))] for label, own in samples.items()}
    cells = {
        label: f"{seconds:.3g} s ({cpu:.3g} s CPU" + (f", {peak:.0f} MB)" if peak else ")")
        for label, (seconds, cpu, peak) in medians.items()
    }
    gain = f"{medians['release'][0] / medians['now'][0]:.2f}" if released else ""
    return f"| `{command}` | {cells.get('release', '')} | {cells['now']} | {gain} |"


def compare_searches(release: list[dict], now: list[dict]) -> None:
    """Claim by claim. A ratio also moves where a statement or a stored witness has changed."""
    for label, claims in (("Release", release), ("Now", now)):
        tried = [claim["tried"] for claim in claims]
        print(
            f"{label}: {len(claims)} claims, {sum(map(bool, tried))} attacked, {sum(tried):,} points tried."
        )
    after = {claim["id"]: claim for claim in now}
    rose, same, fell = [], [], []
    for old in release:
        new = after.get(old["id"], {"verdict": "missing", "worst_ratio": None})
        if new["verdict"] != old["verdict"]:
            print(f"{old['id']} was {old['verdict']}, and is {new['verdict']}.")
        if (was := old["worst_ratio"]) is not None:
            change = -1 if new["worst_ratio"] is None else (new["worst_ratio"] - was) / (abs(was) or 1)
            kind = rose if change > SAME else fell if change < -SAME else same
            kind.append((change, old["id"], was, new["worst_ratio"]))
    print(f"Worst ratios: {len(rose)} rose, {len(same)} are the same, {len(fell)} fell.")
    for _, id, was, ratio in sorted(fell):
        print(f"  {id}: {was:.6g} to {'none' if ratio is None else format(ratio, '.6g')}")


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in RUNS]:
        sys.exit(f"there is no run {unknown[0]}; there are {', '.join(RUNS)}")
    with tempfile.TemporaryDirectory() as folder:
        trees = install(Path(folder))
        print(f"| Command | {RELEASE} | Now | Times as fast |\n|---|---|---|---|")
        for name in names:
            print(row(name, trees), flush=True)
        if "check" in names:
            print()
            compare_searches(*(json.loads((t / "check.out").read_text())["claims"] for t in trees.values()))


if __name__ == "__main__":
    main(sys.argv[1:] or list(RUNS)[:4])
