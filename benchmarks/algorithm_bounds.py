"""How many true bounds on whole algorithms are proved with no written proof, and in how much CPU time.

The baseline is the automatic provers without potentials. Claims that expect `refuted` must stay unproved.

Run: python benchmarks/algorithm_bounds.py [FILE]   (by default benchmarks/algorithms.toml)
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median
from unittest import mock

from verify import Claim
from verify.audit.options import Options
from verify.audit.proving import is_proved
from verify.loading.claim_files import load_file
from verify.provers.automatic.potentials import Guarantees

PROVED_SHARE, MEDIAN_SECONDS = 0.8, 5


def proved(claim: Claim) -> bool:
    """By the kernel and by SymPy. A copy of the claim has no remembered attempt."""
    return is_proved(replace(claim), Options())


def main(path: Path) -> int:
    claims = load_file(path).claims
    true = [claim for claim in claims if claim.expect != "refuted"]
    shown, seconds = {}, {}
    for claim in claims:
        start = time.process_time()
        shown[claim], seconds[claim] = proved(claim), time.process_time() - start
        print(
            f"{claim.id:26} {'proved' if shown[claim] else 'not proved':11} {seconds[claim]:5.2f} s",
            flush=True,
        )
    count, wrong = sum(shown[claim] for claim in true), sum(shown[c] for c in claims if c not in true)
    times = [seconds[claim] for claim in true]
    print(f"proved {count} of {len(true)} true, and {wrong} false")
    print(f"median {median(times):.2f} s, slowest {max(times):.2f} s", flush=True)
    with mock.patch.object(Guarantees, "prove", return_value=None):
        print(f"without potentials: {sum(map(proved, true))} proved")
    return 0 if not wrong and count >= PROVED_SHARE * len(true) and median(times) < MEDIAN_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("algorithms.toml")))
