"""Coq checks the whole paper and the library: its time and memory, beside the kernel alone. See docs/coq.md.

It fails unless Coq accepts every proof and confirms every entry of the record. `--record` rewrites that.
`--quick` leaves out the baseline, and takes the compiled theory from the cache.
"""

import json
import os
import resource
import sys
import tempfile
from pathlib import Path

from paper_speed import measure

from verify import paper
from verify.audit.coq_record import RECORD, digest, read_record
from verify.loading.selection import LIBRARY, Source

PAPER = Source("package", paper.__name__).load().claims


def check(name: str, *flags: str) -> list[dict]:
    ids = [claim.id for claim in (*PAPER, *LIBRARY.load().claims) if claim.expectation != "refuted"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with tempfile.TemporaryFile() as output:
        command = ["-m", "verify", "check", "--no-search", "--json", "--jobs", "2", *flags, *ids]
        seconds, megabytes = measure(command, output, errors=sys.stderr)
        output.seek(0)
        results = json.load(output)["claims"]
    cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    proved = [each for each in results if each["verdict"] == "proved"]
    by_coq = sum("coq" in each["rechecked_by"] for each in proved)
    print(f"| {name} | {len(proved)} | {by_coq} | {seconds:.0f} | {cpu:.0f} | {megabytes:.0f} |", flush=True)
    return proved


def main() -> None:
    print("| Run | Proved | By Coq | Seconds | CPU seconds | Peak MB |\n|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as empty:
        if "--quick" not in sys.argv:
            check("Baseline: `check --no-search`")
            os.environ["XDG_CACHE_HOME"] = empty
        proved = check("With `--coq`", "--coq")
    accepted = {each["id"] for each in proved if "coq" in each["rechecked_by"]}
    now = {claim.id: digest(claim) for claim in PAPER}
    if "--record" in sys.argv:
        record = {"version": 1, "accepted": {id: now[id] for id in sorted(accepted & now.keys())}}
        Path(paper.__file__).with_name(RECORD).write_text(
            json.dumps(record, indent=1) + "\n", encoding="utf-8"
        )
    recorded = {id for id, known in read_record(paper.__name__).items() if now.get(id) == known}
    if missing := sorted(({each["id"] for each in proved} | recorded) - accepted):
        sys.exit(f"Coq did not accept {', '.join(missing)}")
    if unrecorded := sorted(accepted & now.keys() - recorded):
        print(f"Accepted, but not on record until you pass --record: {', '.join(unrecorded)}")


if __name__ == "__main__":
    main()
