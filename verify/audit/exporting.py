"""The proofs that `export` writes out. For SymPy, a pytest file for each claim and each lemma it rests on."""

import re
from collections.abc import Sequence

from verify.audit.options import Options
from verify.audit.proving import is_axiom, is_proved
from verify.audit.workers import Progress
from verify.kernel import Theorem
from verify.language.reading.claims import Claim
from verify.provers.prover import Prover
from verify.recheck.symbolic.export import pytest_file


def theorems_behind(claims: Sequence[Claim], options: Options, progress: Progress) -> dict[Claim, Theorem]:
    """Of the claims that are proved, and of the lemmas that they rest on."""
    prover = Prover(options.settings, options.effort)
    advance = progress.begin("Proving", len(claims))
    theorems: dict[Claim, Theorem] = {}
    for claim in claims:
        if claim.expectation != "refuted" and not is_axiom(claim) and is_proved(claim, options):
            attempts = {each: prover.prove(each) for each in prover.prove(claim).basis}
            theorems |= {each: a.theorem for each, a in attempts.items() if a.theorem}
        advance(claim.id)
    return theorems


def sympy_files(
    claims: Sequence[Claim], options: Options, progress: Progress
) -> tuple[dict[str, str], list[Claim]]:
    """The files by name, and the claims that have no proof to export."""
    theorems = theorems_behind(claims, options, progress)
    ids = {theorem: claim.id for claim, theorem in theorems.items()}
    files: dict[str, str] = {}
    advance = progress.begin("Writing", len(theorems))
    for claim, theorem in theorems.items():
        stem = re.sub(r"[^a-z0-9]+", "_", claim.id.lower()).strip("_")[:80]
        while f"test_{stem}.py" in files:
            stem += "_"
        files[f"test_{stem}.py"] = pytest_file(claim, claim.statement(options.settings), theorem, ids)
        advance(claim.id)
    return files, [claim for claim in claims if claim not in theorems]
