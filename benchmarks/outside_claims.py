"""Verdicts and times on a file of claims from elsewhere. Exits with 1 if a target is missed.

The expectations in the file are hidden from the checker. The baseline is the solver of written proofs alone.

Run: python benchmarks/outside_claims.py [FILE]   (by default ../shared/outside-claims.toml)
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from verify import Claim
from verify.audit.checking import check_claim
from verify.loading.claim_files import load_file
from verify.provers.prover import Prover

DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "outside-claims.toml"
PROVED_SHARE, MEDIAN_SECONDS, TOTAL_SECONDS = 0.75, 2, 120


def solver_alone(claim: Claim) -> bool:
    scripted = replace(claim)
    scripted.proof(lambda p: p.done(*claim.assume))
    return Prover().prove(scripted).theorem is not None


def main(path: Path) -> int:
    if not path.is_file():
        print(f"skipped: {path} is absent")
        return 0
    claims = load_file(path).claims
    verdicts, proving, checking = {}, {}, {}
    for claim in claims:
        hidden, start = replace(claim, expect=None), time.process_time()
        Prover().prove(hidden)
        proving[claim] = time.process_time() - start
        verdicts[claim] = check_claim(hidden).verdict  # it finds the attempt above in the provers' memo
        checking[claim] = time.process_time() - start
        print(
            f"{claim.id:24} {verdicts[claim]:8} provers {proving[claim]:5.2f} s, all {checking[claim]:5.2f} s"
        )
    false = [claim for claim in claims if claim.expect == "refuted"]
    true = [claim for claim in claims if claim not in false]
    proved = sum(verdicts[claim] == "proved" for claim in true)
    refuted = sum(verdicts[claim] == "refuted" for claim in false)
    wrong = sum(verdicts[claim] == ("proved" if claim in false else "refuted") for claim in claims)
    print(f"proved {proved} of {len(true)} true (the solver alone: {sum(map(solver_alone, true))})")
    print(f"refuted {refuted} of {len(false)} false; {wrong} wrong verdicts")
    for name, times in (("provers", proving.values()), ("with search", checking.values())):
        print(f"{name}: median {median(times):.2f} s, slowest {max(times):.2f} s, total {sum(times):.1f} s")
    fast = median(checking.values()) < MEDIAN_SECONDS and sum(checking.values()) < TOTAL_SECONDS
    return 0 if not wrong and refuted == len(false) and proved >= PROVED_SHARE * len(true) and fast else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else DEFAULT))
